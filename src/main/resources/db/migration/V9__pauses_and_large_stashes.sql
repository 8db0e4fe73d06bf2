-- A profile is paused while strikes > 0 (see PauseState). A pause from an older release has no fault.
alter table send_rate
  add fault         text,
  add error_code    int,
  add failing_since timestamptz,
  add checking      boolean not null default false,
  add needs_probe   boolean not null default false,
  add needs_status  boolean not null default false;

-- A large stash is released or rejected in chunks, in the order of its positions.
create index on notification (conversation_id, position) where status = 'stashed';

-- These rows need attention apart from their conversation's queue (see Notification.phase).
create index on notification (conversation_id, due_at) where attempt = 3;
