package dev.switchboard.profile;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.secrets.EncryptedStore;
import dev.switchboard.platform.secrets.SecretCipher;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/** The profiles' secrets during a rotation. Their versions stay, since no value changes. */
@Singleton
final class EncryptedProfiles implements EncryptedStore {
  private final SecretCipher vault;

  EncryptedProfiles(SecretCipher vault) {
    this.vault = vault;
  }

  @Override
  public void checkKeys(Sql sql) {
    sql.query("select channel, name, secrets from profile", this::open);
  }

  @Override
  public int reseal(Sql sql) {
    List<Map.Entry<ProfileId, String>> stale =
        sql.query(
            "select channel, name, secrets from profile where substr(secrets, 1, ?) <> ? order by"
                + " channel, name limit 100 for update",
            this::open,
            SecretCipher.MARK_BYTES,
            vault.mark());
    for (Map.Entry<ProfileId, String> one : stale) {
      ProfileId id = one.getKey();
      sql.update(
          "update profile set secrets = ? where channel = ? and name = ?",
          vault.seal(owner(id), one.getValue()),
          id.channel(),
          id.name());
    }
    return stale.size();
  }

  static String owner(ProfileId id) {
    return "profile " + id.channel() + "/" + id.name();
  }

  private Map.Entry<ProfileId, String> open(ResultSet row) throws SQLException {
    ProfileId id = new ProfileId(row.getString("channel"), row.getString("name"));
    return Map.entry(id, vault.open(owner(id), row.getBytes("secrets")));
  }
}
