-- Who may use the API. These tables belong to no unit, and stay small.

-- A row is never deleted: a database that has ever had a token stays closed.
create table tokens (
    id bigserial primary key,
    name text not null,
    role text not null check (role in ('read', 'ingest', 'operate', 'admin')),
    -- The units that an ingest token may write to.
    units text[] not null,
    -- SHA-256 of the token, which is 256 random bits and so needs no slow hash.
    hash bytea not null unique,
    made_by text not null,
    made_at timestamptz not null default now(),
    expires_at timestamptz,
    used_at timestamptz,
    revoked_by text,
    revoked_at timestamptz
);
create unique index tokens_name on tokens (name) where revoked_at is null;

-- A signed-in browser. Its cookie holds a secret of its own, and never the token.
create table sessions (
    hash bytea primary key,
    token bigint not null references tokens,
    used_at timestamptz not null default now()
);
