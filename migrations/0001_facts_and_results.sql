-- Every table is keyed by unit first, so that Citus can shard it.
-- Times in the data are UTC epoch milliseconds (bigint); times on the wall clock are timestamptz.

-- Facts ---------------------------------------------------------------------------------------------------------------

-- Whoever writes a unit's readings locks its row here first.
create table units (
    unit text primary key,
    -- The time of each series' newest reading, in the order of the series' ids.
    latest bigint[] not null default '{}'
);

-- A tag in one uom. Changing a tag's uom starts a new series, so that old readings keep their meaning.
create table series (
    unit text not null,
    id integer not null,
    tag text not null,
    uom text not null,
    primary key (unit, id)
);

create table imports (
    unit text not null,
    id bigserial,
    made_at timestamptz not null default clock_timestamp(),
    made_by text not null,
    source text not null,
    name text,
    -- The first and last reading that it stored.
    first_time bigint,
    last_time bigint,
    accepted bigint not null default 0,
    unchanged bigint not null default 0,
    corrected bigint not null default 0,
    bad bigint not null default 0,
    undone_at timestamptz,
    undone_by text,
    primary key (unit, id)
);

-- What one import added or corrected in one UTC hour. A later layer covers an earlier one and never replaces it.
create table readings (
    unit text not null,
    hour bigint not null,
    import bigint not null,
    part integer not null,
    undone boolean not null default false,
    data bytea not null,
    primary key (unit, hour, import, part)
);
-- Measured values hardly compress, and trying costs more than storing them.
alter table readings alter data set storage external;

-- A correction adds a revision, and a removal only ends the last one.
create table events (
    unit text not null,
    id bigserial,
    revision integer not null default 1,
    asset text not null,
    kind text not null,
    time bigint not null,
    until bigint,
    tag text,
    tubes jsonb,
    note text,
    made_at timestamptz not null default clock_timestamp(),
    made_by text not null,
    ended_at timestamptz,
    ended_by text,
    primary key (unit, id, revision)
);

-- Alerts are computed, but their ids are facts: people and programs refer to them.
create table alerts (
    unit text not null,
    id bigserial,
    -- Null for an alert about the whole unit.
    asset text,
    kind text not null,
    subject text not null,
    severity text not null,
    state text not null,
    fired_at bigint not null,
    resolved_at bigint,
    detail jsonb not null,
    -- The newest of each in alert_actions.
    acknowledged jsonb,
    shelved jsonb,
    updated_at timestamptz not null default clock_timestamp(),
    primary key (unit, id)
);
create index alerts_by_id on alerts (id);
create index alerts_by_state on alerts (state, fired_at);

create table alert_actions (
    unit text not null,
    alert bigint not null,
    id bigserial,
    action text not null,
    note text,
    until timestamptz,
    made_at timestamptz not null,
    made_by text not null,
    primary key (unit, alert, id)
);

-- Work and results: all of this can be rebuilt from the facts -----------------------------------------------------------

-- Whoever computes a unit locks its row here first.
create table progress (
    unit text primary key,
    -- Of the plant file and the method that the results follow.
    fingerprint bigint not null,
    learnt bytea,
    -- The update stamp of the last turn, in epoch milliseconds. It only rises.
    stamp bigint not null default 0,
    failure text
);

-- Stretches of time whose results are out of date.
create table dirty (
    unit text not null,
    id bigserial,
    from_time bigint not null,
    to_time bigint not null,
    cause text not null,
    primary key (unit, id)
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);

-- What screening carries from the end of each block of points into the next.
create table checkpoints (
    unit text not null,
    block bigint not null,
    fingerprint bigint not null,
    -- A hash of the carry that the block began with.
    follows bigint not null,
    carry bytea not null,
    primary key (unit, block)
);

-- Up to three hours of one asset's points. `shape` identifies the columns and load points that `data` holds.
create table points (
    unit text not null,
    asset text not null,
    block bigint not null,
    shape bigint not null,
    stamp bigint not null,
    data bytea not null,
    primary key (unit, asset, block)
);
alter table points alter data set storage external;

-- One site day of one asset, named by its first instant.
create table days (
    unit text not null,
    asset text not null,
    day bigint not null,
    shape bigint not null,
    stamp bigint not null,
    evidence bytea not null,
    rollup bytea not null,
    primary key (unit, asset, day)
) with (toast_tuple_target = 8160);

create table assessments (
    unit text not null,
    asset text not null,
    -- The alert rules' state after every day up to and including `folded`.
    watch bytea,
    folded bigint,
    -- The earliest day that has changed since the last assessment.
    changed bigint,
    standing jsonb,
    cleanings bigint[] not null default '{}',
    failure text,
    primary key (unit, asset)
);
