-- Each plant file that was saved through the API. The newest is in force, unless a daemon is given a file.
-- It belongs to no unit, so under Citus it stays on the coordinator.
create table plant_revisions (
    revision bigint primary key check (revision > 0),
    text text not null,
    saved_by text not null,
    saved_at timestamptz not null default clock_timestamp(),
    note text
);
