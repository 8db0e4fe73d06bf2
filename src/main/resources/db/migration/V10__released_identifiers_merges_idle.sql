-- Who last gave up an identifier that may pass to someone else, such as a phone number.
create table released_identifier (
  key             uuid primary key,
  conversation_id uuid not null,
  -- It is null if the release came before this table.
  released_at     timestamptz
);
create index on released_identifier (conversation_id);

-- This scan comes before the statements that lock the conversation table against writes.
insert into released_identifier (key, conversation_id)
select distinct on (key) key, id from conversation, unnest(released_keys) as key
where released_keys is not null order by key, id desc;

alter table released_identifier add foreign key (conversation_id) references conversation on delete cascade not valid;

-- A node of the release before notes a release only in released_keys, just before it deletes the identifier.
create function index_released_keys() returns trigger language plpgsql as $$
begin
  insert into released_identifier (key, conversation_id, released_at)
  select key, conversation_id, now() from conversation_identifier
  where key = any (new.released_keys) and key <> all (coalesce(old.released_keys, '{}')) and conversation_id = new.id
  on conflict (key) do update set conversation_id = excluded.conversation_id, released_at = excluded.released_at;
  return null;
end $$;
create trigger index_released_keys after update of released_keys on conversation
  for each row execute function index_released_keys();

-- A conversation that was merged into another. Its peer is in the key of its deliveries. While its rows
-- are moving to the survivor, its own row stays in the conversation table, with a sequence of -1.
create table absorbed_conversation (
  id          uuid    primary key,
  survivor_id uuid    not null references conversation on delete cascade,
  peer        text    not null,
  moving      boolean not null
);
create index on absorbed_conversation (survivor_id);
create index on absorbed_conversation (survivor_id) where moving;

-- When a conversation was last active. It is written only if idle conversations are kept longer than the log.
create table conversation_activity (
  conversation_id uuid        primary key references conversation on delete cascade,
  active_at       timestamptz not null
);

-- The progress of each job that reads all conversations, a page at a time.
create table conversation_sweep (
  name     text primary key,
  -- The last id that the current pass has read. It is null between passes.
  after_id uuid,
  ended_at timestamptz
) with (fillfactor = 20);
insert into conversation_sweep (name, ended_at)
values ('idle', null), ('missed_changes', null), ('missed_changes_during_upgrade', now());
