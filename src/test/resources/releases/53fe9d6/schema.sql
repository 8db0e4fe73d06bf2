create table flyway_schema_history (
  installed_rank int primary key, version varchar(50), description varchar(200) not null,
  type varchar(20) not null, script varchar(1000) not null, checksum int,
  installed_by varchar(100) not null, installed_on timestamp not null default now(),
  execution_time int not null, success boolean not null);

-- V1__profiles_conversations_log_outbox.sql
create sequence profile_version;

create table profile (
  channel    text        not null,
  name       text        not null,
  -- From one sequence, so that a deleted and recreated profile never repeats a version.
  version    bigint      not null,
  settings   text        not null,
  secrets    bytea       not null,
  created_at timestamptz not null,
  updated_at timestamptz not null,
  primary key (channel, name)
);

-- The stubsession and the nextreply live in the conversation's row: one lock covers them and the
-- sequence, and one look-up reads them. Free space keeps each update on its page.
create table conversation (
  id                     uuid        primary key,
  channel                text        not null,
  profile                text        not null,
  peer                   text        not null,
  sequence               bigint      not null default 0,
  last_heard_at          timestamptz,
  stubsession_stubref    text,
  stubsession_action     text,
  stubsession_set_at     timestamptz,
  stubsession_expires_at timestamptz,
  nextreply_stubref      text,
  nextreply_action       text,
  nextreply_set_at       timestamptz,
  nextreply_expires_at   timestamptz,
  released_keys          uuid[]
) with (fillfactor = 80);

-- Keys here and below are hashes: a provider's id can be longer than an index allows.
create table conversation_identifier (
  key             uuid primary key,
  conversation_id uuid not null references conversation on delete cascade,
  value           text not null
);
create index on conversation_identifier (conversation_id);

create table specific_reply (
  id                  uuid        primary key,
  conversation_id     uuid        not null references conversation on delete cascade,
  token_key           uuid        not null,
  provider_message_id text        not null,
  specificreply_uuid  text        not null,
  expires_at          timestamptz not null
);
create index on specific_reply (conversation_id, token_key);

create table dedupe_key (
  key     uuid        primary key,
  seen_at timestamptz not null default now()
);

-- Ids are ordered by time. Rows of ordinary size stay inline and uncompressed.
create table message_log (
  id              uuid        primary key,
  channel         text        not null,
  profile         text        not null,
  received_at     timestamptz not null,
  raw             bytea       not null,
  conversation_id uuid,
  peer            text,
  route_kind      text,
  stubref         text,
  routed_at       timestamptz,
  mechanism       text,
  paths           text[],
  event_body      text,
  parked_reason   text,
  retry_input     bytea,
  dedupe_key      uuid
) with (toast_tuple_target = 8160);
create index on message_log (conversation_id, id) where conversation_id is not null;
create index on message_log (stubref, id) where stubref is not null;
create index on message_log (id) where parked_reason is not null;

create table outbox (
  topic      text        not null collate "C",
  id         bigint      generated always as identity,
  record_key text        not null,
  -- Records with one order key leave one at a time. Null means the record key.
  order_key  text,
  ce_id      uuid        not null,
  ce_type    text        not null,
  ce_subject text        not null,
  ce_time    timestamptz not null,
  value      text        not null,
  primary key (topic, id)
) with (toast_tuple_target = 8160, vacuum_truncate = false);

-- V2__files.sql
-- A file is ready (size is set), pending (fetch_at is set), failed (failure is set) or being written.
create table file (
  id              uuid        primary key,
  created_at      timestamptz not null default now(),
  filename        text,
  content_type    text,
  size            bigint,
  message_id      uuid,
  conversation_id uuid,
  -- Set until a message or an upload claims the file.
  discard_at      timestamptz,
  -- Chat media: whose it is, the provider's name for it, and how fetching goes.
  channel         text,
  profile         text,
  source          text,
  fetch_at        timestamptz,
  attempts        int         not null default 0,
  last_error      text,
  failure         text
);
create index on file (message_id) where message_id is not null;
create index on file (conversation_id) where conversation_id is not null;
create index on file (discard_at) where discard_at is not null;
create index on file (channel, profile, fetch_at) where fetch_at is not null;

create table file_chunk (
  file_id  uuid  not null references file on delete cascade,
  position int   not null,
  bytes    bytea not null,
  primary key (file_id, position)
);
-- Most attachments are compressed already.
alter table file_chunk alter bytes set storage external;

-- V3__leases.sql
-- A row outlives its holder, so that the next one finds the cursor.
create table lease (
  name          text        primary key,
  holder        uuid        not null,
  expires_at    timestamptz not null,
  cursor        text,
  state         text        not null,
  last_error    text,
  last_error_at timestamptz
) with (fillfactor = 50);

-- V4__raw_files.sql
-- A large item's own bytes are a file, and its raw column is then empty.
alter table message_log add column raw_file uuid;

-- A mail's rows are often too long for a page, and the default compression would then take most of
-- the intake's time. A server built without LZ4 keeps the default for the log.
do $$
begin
  alter table message_log alter raw set compression lz4, alter event_body set compression lz4;
  alter table outbox alter value set compression lz4;
exception when feature_not_supported then
  alter table outbox alter value set storage external;
end $$;

-- V5__registrations_deliveries_replays.sql
create sequence registration_version;

create table registration (
  id             uuid        primary key,
  -- Taken anew at each save: the higher of two is the newer.
  version        bigint      not null unique,
  definition     text        not null,
  once           boolean     not null,
  -- Of those that an rra event matches, the lowest is next.
  turn           bigint      not null default 0,
  stub_action    text,
  topic          text,
  webhook_url    text,
  webhook_secret text,
  expires_at     timestamptz,
  check (num_nonnulls(stub_action, topic, webhook_url) = 1)
);
create index on registration (expires_at) where expires_at is not null;

-- The key is a hash of mechanism and pattern. The shape is the mechanism and the places of the
-- wildcards: from it and a path follows the one key that could match.
create table registration_pattern (
  registration_id uuid   not null references registration on delete cascade,
  position        bigint not null,
  key             uuid   not null,
  shape           text   not null collate "C",
  expires_at      timestamptz,
  primary key (registration_id, position)
);
create index on registration_pattern (key);
create index on registration_pattern (shape);

-- Every name that a registration has had for its topic, under the name with _ for each dot.
create table subscription_topic (
  folded text primary key,
  name   text not null
);

-- A delivery outlives its registration, so it holds a copy of the trigger.
create table delivery (
  id              uuid        primary key,
  position        bigint      generated always as identity,
  lane            uuid        not null,
  registration_id uuid        not null,
  event_id        uuid        not null,
  record_key      text        not null,
  path            text        not null,
  replay_id       uuid,
  status          text        not null check (status in ('pending', 'delivered', 'dead')),
  -- Both start again at a manual retry.
  failures        int         not null default 0,
  queued_at       timestamptz not null,
  attempts        jsonb       not null,
  -- The event and the secret go once it is delivered.
  event           text,
  stub_action     text,
  webhook_url     text,
  webhook_secret  text
);
create index on delivery (lane, position) where status = 'pending';
create index on delivery (registration_id, id);
create index on delivery (event_id);
-- For erasure. An emit's key can be too long for an index.
create index on delivery (left(record_key, 256));
create index on delivery (id) where status = 'dead';

-- One registration's pending deliveries for one conversation, of which only the first is tried.
-- Whoever settles a lane's head locks this row; whoever adds to it only keeps it from being deleted.
create table delivery_lane (
  id       uuid        primary key,
  -- Hashes of the host with its port, and of the URL.
  server   uuid        not null,
  endpoint uuid        not null,
  -- While an attempt is under way, the end of its lease.
  due_at   timestamptz not null,
  lease    uuid
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000);
create index on delivery_lane (server, due_at) include (endpoint);

create table emit_log (
  id           uuid        primary key,
  emitted_at   timestamptz not null,
  record_key   text,
  path_strings text[]      not null,
  event_body   text        not null
);

create table idempotency_key (
  key        uuid        primary key,
  request    uuid        not null,
  answer     text,
  created_at timestamptz not null default now()
);

create table replay (
  id              uuid        primary key,
  from_time       timestamptz not null,
  to_time         timestamptz not null,
  pattern         text        not null,
  registration_id uuid,
  last_id         uuid        not null,
  published       bigint      not null default 0,
  stepped_at      timestamptz not null,
  done            boolean     not null default false
);
create index on replay (stepped_at) where not done;

alter table outbox add column replay_id uuid;

-- V6__notifications.sql
-- A conversation's row stands for its whole queue: when its first message is next due, and how
-- urgent it is (see NotificationRows.summarise). So one lock covers the queue, and one message of a person is in flight at a time.
alter table conversation
  add send_due_at   timestamptz,
  add send_priority smallint,
  add reply_context text;
create index on conversation (channel, profile, send_priority, send_due_at) where send_due_at is not null;

-- Rows change only under their conversation's lock.
create table notification (
  id              uuid     primary key,
  conversation_id uuid     not null,
  position        bigint   generated always as identity,
  status          text     not null,
  priority        smallint not null,
  is_request      boolean  not null,
  -- Of a queued one: 0 untried, 1 to be tried again, 2 with a call in flight.
  attempt         smallint not null default 0,
  -- Queued: its next attempt, or when the call in flight counts as lost. Stashed: its expiry.
  due_at          timestamptz,
  terms           text     not null,
  parts           text     not null,
  progress        text     not null
) with (fillfactor = 80);
create index on notification (conversation_id, id);
create index on notification (conversation_id, position) where status = 'queued';
create index on notification (conversation_id, priority) where status = 'queued' and priority > 0;
create index on notification (conversation_id) where attempt = 2;
create index on notification (conversation_id, due_at) where status = 'stashed';
create index on notification (conversation_id, position) where is_request;

-- The ids under which providers know our messages.
create table sent_message (
  conversation_id uuid not null,
  token_key       uuid not null,
  notification_id uuid not null,
  part            int  not null,
  round           int  not null
);
create index on sent_message (conversation_id, token_key);

-- A profile's rate, shared by all nodes.
create table send_rate (
  channel        text        not null,
  profile        text        not null,
  next_slot      timestamptz not null default now(),
  recent_calls   text,
  paused_until   timestamptz,
  -- Saving the profile lifts a pause.
  paused_version bigint,
  strikes        int         not null default 0,
  last_error     text,
  last_error_at  timestamptz,
  primary key (channel, profile)
) with (fillfactor = 20);

-- V7__explanations_console.sql
-- The evidence is what the router saw and which registrations fired. The sender is set only where the
-- peer does not name them, and the keyword is a specific-reply uuid or a command.
alter table message_log
  add evidence text,
  add sender   text,
  add keyword  text;
-- The only one of the three that every row enters, and always at the end of its group.
create index message_log_stream on message_log (channel, profile, route_kind, id) where route_kind is not null;
create index message_log_sender on message_log (sender, id) where sender is not null;
create index message_log_keyword on message_log (keyword, id) where keyword is not null;

-- Where Kafka put the records of one round of the relay: id, partition and offset, 28 bytes each.
create table relay_receipt (
  topic      text  not null collate "C",
  highest_id uuid  not null,
  lowest_id  uuid  not null,
  places     bytea not null
);
alter table relay_receipt alter places set storage external;
create index on relay_receipt (highest_id, lowest_id, topic);

-- Counts for the console's chart, which could not be taken from a large log in time.
create table traffic (
  minute  timestamptz not null,
  channel text        not null,
  route   text        not null,
  count   bigint      not null,
  primary key (minute, channel, route)
) with (fillfactor = 70);

-- The id is a hash of the cookie and the API key that signed in, so a session ends with its key.
create table console_session (
  id         uuid        primary key,
  expires_at timestamptz not null
);
create index on console_session (expires_at);

-- Copied into the evidence of what it fires, since a one-shot is gone by then.
alter table registration add name text;

-- Which message took the last nextreply, as JSON, until another is set or cancelled.
alter table conversation add used_nextreply text;

-- V8__retention_traces.sql
-- Retention reads each table from its oldest end. The logs need nothing: their ids sort by time.
create index on dedupe_key (seen_at);
create index on idempotency_key (created_at);
create index on specific_reply (expires_at);
create index on sent_message (notification_id);
create index on conversation (stubsession_expires_at) where stubsession_expires_at is not null;
create index on conversation (nextreply_expires_at) where nextreply_expires_at is not null;
create index on file (created_at) where message_id is not null;
create index on file (created_at) where message_id is null;

-- Until a vacuum, each pass starts by walking over the index entries of what earlier ones removed.
alter table message_log set (autovacuum_vacuum_scale_factor = 0.02);
alter table emit_log set (autovacuum_vacuum_scale_factor = 0.02);
alter table dedupe_key set (autovacuum_vacuum_scale_factor = 0.02);

-- Pending when its conversation was erased: it is still delivered, and then removed.
alter table delivery add erased boolean not null default false;
create index on delivery (id) where erased;

-- W3C trace context: the traceparent, and after a space any tracestate.
alter table outbox add trace text;

-- The conversation that has absorbed the one whose key this delivery has.
alter table delivery add merged_into uuid;
create index on delivery (merged_into) where merged_into is not null;

select setval('delivery_position_seq', 6);
select setval('notification_position_seq', 12);
select setval('outbox_id_seq', 49);
select setval('profile_version', 5);
select setval('registration_version', 11);
