package dev.switchboard.platform.api;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import java.io.UncheckedIOException;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a caller repeat a request whose answer was lost. It is plain SQL because it needs {@code on
 * conflict}, and runs in transactions that have no entities.
 */
public final class Idempotency {
  public static final String HEADER = "Idempotency-Key";
  private static final int MAX_KEY_LENGTH = 255;

  private Idempotency() {}

  /**
   * Does the work, or returns the first answer if this key has been used on this route. A request
   * that races with the first waits until that one has committed.
   */
  public static <T> T once(
      Sql sql, String route, @Nullable String key, ApiBody body, Class<T> type, Supplier<T> work) {
    if (key == null) {
      return work.get();
    }
    Check.length(key, MAX_KEY_LENGTH, HEADER);
    UUID id = Fingerprint.of(route, key);
    UUID request = Fingerprint.of(canonical(body));
    String claim =
        "insert into idempotency_key (key, request) values (?, ?) on conflict do nothing";
    if (sql.update(claim, id, request) == 1) {
      T answer = work.get();
      sql.update("update idempotency_key set answer = ? where key = ?", Json.write(answer), id);
      return answer;
    }
    String first = "select answer from idempotency_key where key = ? and request = ?";
    return sql.queryFirst(first, row -> Json.read(row.getString(1), type), id, request)
        .orElseThrow(
            () ->
                new RequestException(
                    RequestException.Kind.UNPROCESSABLE,
                    "This " + HEADER + " was used with another body; take a new key."));
  }

  /** A client that builds its body again may well order the members differently. */
  private static String canonical(ApiBody body) {
    try {
      return Json.MAPPER
          .writer()
          .with(JsonNodeFeature.WRITE_PROPERTIES_SORTED)
          .writeValueAsString(Json.MAPPER.valueToTree(body));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
