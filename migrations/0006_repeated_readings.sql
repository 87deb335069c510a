-- The first and last reading that an import found stored already. Undoing the import that stored them would take them
-- from this one too.
alter table imports add first_repeated bigint, add last_repeated bigint;
