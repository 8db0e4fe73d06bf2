package dev.switchboard.inbound.intake;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Tells first deliveries from repeats, within one batch and against all before it. */
final class Dedupe {
  private final Sql sql;
  private final Set<UUID> seen;
  private final List<UUID> claimed = new ArrayList<>();

  Dedupe(Sql sql, List<UUID> candidates) {
    this.sql = sql;
    this.seen =
        new HashSet<>(
            sql.query(
                "select key from dedupe_key where key = any (?)",
                row -> row.getObject(1, UUID.class),
                Column.uuid(candidates)));
  }

  /** True for the first item with these keys. */
  boolean claim(List<UUID> keys) {
    if (!Collections.disjoint(seen, keys)) {
      return false;
    }
    seen.addAll(keys);
    claimed.addAll(keys);
    return true;
  }

  /** A plain insert: if another node has just claimed a key, this batch fails and runs again. */
  void save() {
    if (!claimed.isEmpty()) {
      Collections.sort(claimed);
      sql.update("insert into dedupe_key (key) select unnest(?)", Column.uuid(claimed));
    }
  }
}
