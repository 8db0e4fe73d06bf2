package dev.switchboard.inbound.intake;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.StubCopies;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.WriteStep;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Recognises redelivered items, both within one batch and against all earlier batches. */
final class Dedupe {
  private final Sql sql;
  private final Set<UUID> seen;
  private final List<UUID> newKeys = new ArrayList<>();

  Dedupe(ConversationTransaction transaction, List<Submission> batch) {
    List<UUID> keys = new ArrayList<>();
    batch.forEach(submission -> submission.items.forEach(item -> addKeys(item, keys)));
    this.sql = transaction.sql();
    this.seen =
        new HashSet<>(
            sql.queryIds("select key from dedupe_key where key = any (?)", Column.uuid(keys)));
    transaction.join(WriteStep.DEDUPE_KEYS, this::write);
  }

  private static void addKeys(InboundItem item, List<UUID> keys) {
    keys.addAll(item.dedupeKeys());
    StubCopies stubs = item.stubCopies();
    if (stubs != null) {
      keys.add(stubs.unclaimedKey());
      keys.add(stubs.parkedKey());
      keys.add(stubs.routedKey());
      stubs.stubs().forEach(stub -> keys.add(stubs.copyKey(stub.value())));
    }
  }

  boolean hasSeen(UUID key) {
    return seen.contains(key);
  }

  /** Asks the database too, for a key that could not be known before routing. */
  boolean lookUp(UUID key) {
    return seen.contains(key)
        || !sql.queryIds("select key from dedupe_key where key = ?", key).isEmpty();
  }

  /** Returns false if an earlier item had one of these keys. */
  boolean markSeen(List<UUID> keys) {
    if (!Collections.disjoint(seen, keys)) {
      return false;
    }
    seen.addAll(keys);
    newKeys.addAll(keys);
    return true;
  }

  /** If another node has just inserted one of the keys, this fails and the batch runs again. */
  private void write() {
    if (!newKeys.isEmpty()) {
      Collections.sort(newKeys);
      sql.update("insert into dedupe_key (key) select unnest(?)", Column.uuid(newKeys));
    }
  }
}
