package dev.switchboard.console.signin;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.security.ApiKeys;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.inject.Singleton;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;

/** Stores sessions. A session ends when it expires, or when its API key is no longer configured. */
@Singleton
class ConsoleSessions implements PanacheRepositoryBase<ConsoleSession, UUID> {
  static final String COOKIE = "switchboard_session";
  static final Duration LIFETIME = Duration.ofHours(12);

  private final Database database;
  private final ApiKeys keys;
  private final SecureRandom random = new SecureRandom();

  ConsoleSessions(Database database, ApiKeys keys) {
    this.database = database;
    this.keys = keys;
  }

  /** Opens a session for a key that the caller has checked, and returns the cookie's token. */
  String open(String key) {
    byte[] bytes = new byte[32];
    random.nextBytes(bytes);
    String token = HexFormat.of().formatHex(bytes);
    return database.apiEntityTransaction(
        (sql, now) -> {
          persist(new ConsoleSession(Fingerprint.of(token, key.strip()), now.plus(LIFETIME)));
          return token;
        });
  }

  boolean isOpen(String token) {
    return database.apiEntityTransaction(
        (sql, now) -> count("id in ?1 and expiresAt > ?2", ids(token), now) > 0);
  }

  void close(String token) {
    database.apiEntityTransaction((sql, now) -> delete("id in ?1", ids(token)));
  }

  private List<UUID> ids(String token) {
    return keys.all().stream().map(key -> Fingerprint.of(token, key)).toList();
  }
}
