-- A record that Kafka refused is a dead letter in "delivery", which holds its value, its subject and
-- its order key. The rest is here, because older nodes read "delivery" with "select *".
create table refused_record (
  delivery_id uuid        primary key references delivery on delete cascade,
  topic       text        not null,
  record_key  text        not null,
  ce_id       uuid        not null,
  ce_type     text        not null,
  ce_time     timestamptz not null,
  trace       text
);
