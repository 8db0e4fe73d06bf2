package dev.switchboard.bus.webhook;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.secrets.EncryptedStore;
import dev.switchboard.platform.secrets.SecretCipher;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Base64;
import java.util.List;
import java.util.UUID;

/** Keeps signing secrets encrypted while they are stored. */
@Singleton
public final class WebhookSecrets implements EncryptedStore {
  private static final int MARK_CHARACTERS = SecretCipher.MARK_BYTES / 3 * 4;

  /** An undelivered delivery holds a copy of its registration's. */
  private static final List<Place> PLACES =
      List.of(
          new Place("registration", "id", "true"),
          new Place("delivery", "registration_id", "status = 'pending'"),
          new Place("delivery", "registration_id", "status = 'dead'"));

  private final SecretCipher vault;

  private record Place(String table, String owner, String condition) {
    String rows() {
      return "id, "
          + owner
          + ", webhook_secret from "
          + table
          + " where "
          + condition
          + " and webhook_secret is not null";
    }
  }

  private record Opened(UUID row, UUID registration, String secret) {}

  WebhookSecrets(SecretCipher vault) {
    this.vault = vault;
  }

  public String seal(UUID registration, String secret) {
    return Base64.getEncoder().encodeToString(vault.seal(owner(registration), secret));
  }

  SigningSecret open(UUID registration, String sealed) {
    return new SigningSecret(plain(registration, sealed));
  }

  @Override
  public void checkKeys(Sql sql) {
    for (Place place : PLACES) {
      sql.query(
          "select distinct on (left(webhook_secret, " + MARK_CHARACTERS + ")) " + place.rows(),
          this::read);
    }
  }

  @Override
  public int reseal(Sql sql) {
    for (Place place : PLACES) {
      List<Opened> stale =
          sql.query(
              "select "
                  + place.rows()
                  + " and not starts_with(webhook_secret, ?) order by 1 limit 500 for update",
              this::read,
              Base64.getEncoder().encodeToString(vault.mark()));
      if (!stale.isEmpty()) {
        return sql.update(
            "update "
                + place.table()
                + " as old set webhook_secret = new.secret from unnest(?, ?) as new (id, secret)"
                + " where old.id = new.id",
            Column.uuid(stale, Opened::row),
            Column.text(stale, one -> seal(one.registration(), one.secret())));
      }
    }
    return 0;
  }

  private Opened read(ResultSet row) throws SQLException {
    UUID registration = row.getObject(2, UUID.class);
    return new Opened(
        row.getObject(1, UUID.class), registration, plain(registration, row.getString(3)));
  }

  private String plain(UUID registration, String sealed) {
    return vault.open(owner(registration), Base64.getDecoder().decode(sealed));
  }

  private static String owner(UUID registration) {
    return "registration " + registration;
  }
}
