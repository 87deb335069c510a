-- Each state in which a file of a watched folder has been taken in. It is a fact: without it, a file whose import was
-- undone would be imported again.
create table watched_files (
    unit text not null,
    -- Within its folder, so that daemons may mount the folder in different places.
    path text not null,
    -- The file's size and times, by which it is known without being read.
    stamp text not null,
    -- SHA-256 of its bytes.
    digest bytea not null,
    -- The import that stored those bytes.
    import bigint not null,
    primary key (unit, path, stamp)
);
create index watched_files_by_import on watched_files (unit, path, import);
create index watched_files_by_digest on watched_files (unit, digest);
