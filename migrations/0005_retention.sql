-- How far a retention has deleted a unit's readings. It never looks before this again, so what it spared stays.
create table horizons (
    unit text primary key,
    deleted_before bigint not null
);
