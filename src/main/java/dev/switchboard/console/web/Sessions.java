package dev.switchboard.console.web;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.security.ApiKeys;
import jakarta.inject.Singleton;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;

/** Who is signed in. A session works on every node, and ends with the API key that opened it. */
@Singleton
final class Sessions {
  static final Duration LIFETIME = Duration.ofHours(12);

  private final Database database;
  private final ApiKeys keys;
  private final SecureRandom random = new SecureRandom();

  Sessions(Database database, ApiKeys keys) {
    this.database = database;
    this.keys = keys;
  }

  /** Gives the token for the cookie. The key has been checked. */
  String open(String key) {
    byte[] bytes = new byte[32];
    random.nextBytes(bytes);
    String token = HexFormat.of().formatHex(bytes);
    database.apiTransaction(
        (sql, now) ->
            sql.update(
                "insert into console_session values (?, ?)",
                Fingerprint.of(token, key.strip()),
                now.plus(LIFETIME)));
    return token;
  }

  boolean isLive(String token) {
    return database.apiTransaction(
        (sql, now) ->
            !sql.query(
                    "select from console_session where id = any (?) and expires_at > ?",
                    row -> true,
                    ids(token),
                    now)
                .isEmpty());
  }

  void close(String token) {
    database.apiTransaction(
        (sql, now) -> sql.update("delete from console_session where id = any (?)", ids(token)));
  }

  /** Pages show it, so it must not give the cookie away. */
  static String formToken(String token) {
    return Fingerprint.of("console form", token).toString();
  }

  private Column ids(String token) {
    return Column.uuid(keys.all(), key -> Fingerprint.of(token, key));
  }
}
