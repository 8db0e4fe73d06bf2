package dev.switchboard.bus.replay;

import static java.util.Objects.requireNonNull;

import dev.switchboard.platform.database.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A replay and how far it has come.
 *
 * @param published the records written to topics, or the times that the registration fired
 */
public record Replay(
    UUID id,
    Instant from,
    Instant to,
    String path,
    @Nullable UUID registration,
    long published,
    boolean done) {

  static Replay read(ResultSet row) throws SQLException {
    return new Replay(
        row.getObject("id", UUID.class),
        requireNonNull(Sql.instant(row, "from_time")),
        requireNonNull(Sql.instant(row, "to_time")),
        row.getString("pattern"),
        row.getObject("registration_id", UUID.class),
        row.getLong("published"),
        row.getBoolean("done"));
  }
}
