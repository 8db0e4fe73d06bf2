-- One transaction that locked both this table and send_rate could deadlock with running nodes.

-- A large stash is released or rejected in chunks, in the order of its positions.
create index on notification (conversation_id, position) where status = 'stashed';

-- These rows need attention apart from their conversation's queue (see Notification.phase).
create index on notification (conversation_id, due_at) where attempt = 3;
