-- A profile is paused while strikes > 0 (see PauseState). A pause from an older release has no fault.
alter table send_rate
  add fault         text,
  add error_code    int,
  add failing_since timestamptz,
  add checking      boolean not null default false,
  add needs_probe   boolean not null default false,
  add needs_status  boolean not null default false;
