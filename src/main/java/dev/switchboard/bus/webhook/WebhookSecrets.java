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

/** Encrypts the signing secrets of webhooks for storage. */
@Singleton
public final class WebhookSecrets implements EncryptedStore {
  /** A stored secret starts with its key's id. Base64 writes three bytes as four characters. */
  private static final int KEY_ID_CHARACTERS = SecretCipher.KEY_ID_BYTES / 3 * 4;

  /** An undelivered event keeps a copy of the secret, in case its registration is deleted. */
  private static final List<SecretColumn> COLUMNS =
      List.of(
          new SecretColumn("registration", "id", "true"),
          new SecretColumn("delivery", "registration_id", "status = 'pending'"),
          new SecretColumn("delivery", "registration_id", "status = 'dead'"));

  private final SecretCipher cipher;

  private record SecretColumn(String table, String registrationColumn, String sqlCondition) {
    String columnsFromWhere() {
      return "id, %s, webhook_secret from %s where %s and webhook_secret is not null"
          .formatted(registrationColumn, table, sqlCondition);
    }
  }

  private record Decrypted(UUID row, UUID registration, String secret) {}

  WebhookSecrets(SecretCipher cipher) {
    this.cipher = cipher;
  }

  public String encrypt(UUID registration, String secret) {
    return Base64.getEncoder().encodeToString(cipher.encrypt(cipherContext(registration), secret));
  }

  SigningSecret signingSecret(UUID registration, String encrypted) {
    return new SigningSecret(decrypt(registration, encrypted));
  }

  @Override
  public void checkKeys(Sql sql) {
    // Decrypting one row for each key id is enough, and it throws if the key is missing.
    String onePerKey = "select distinct on (left(webhook_secret, " + KEY_ID_CHARACTERS + ")) ";
    COLUMNS.forEach(
        column -> sql.query(onePerKey + column.columnsFromWhere(), this::readAndDecrypt));
  }

  @Override
  public int reencryptBatch(Sql sql) {
    for (SecretColumn column : COLUMNS) {
      List<Decrypted> stale =
          sql.query(
              "select "
                  + column.columnsFromWhere()
                  + " and not starts_with(webhook_secret, ?) order by 1 limit 500 for update",
              this::readAndDecrypt,
              Base64.getEncoder().encodeToString(cipher.keyId()));
      if (!stale.isEmpty()) { // The caller repeats this until it returns 0.
        return sql.update(
            "update "
                + column.table()
                + " as old set webhook_secret = new.secret from unnest(?, ?) as new (id, secret)"
                + " where old.id = new.id",
            Column.uuid(stale, Decrypted::row),
            Column.text(stale, row -> encrypt(row.registration(), row.secret())));
      }
    }
    return 0;
  }

  private Decrypted readAndDecrypt(ResultSet row) throws SQLException {
    UUID registration = row.getObject(2, UUID.class);
    return new Decrypted(
        row.getObject(1, UUID.class), registration, decrypt(registration, row.getString(3)));
  }

  private String decrypt(UUID registration, String encrypted) {
    return cipher.decrypt(cipherContext(registration), Base64.getDecoder().decode(encrypted));
  }

  private static String cipherContext(UUID registration) {
    return "registration " + registration;
  }
}
