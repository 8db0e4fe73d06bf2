package dev.switchboard.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.secrets.EncryptedStore;
import dev.switchboard.platform.secrets.SecretCipher;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.persistence.LockModeType;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Reads and writes profiles, encrypting their secrets. Call it in a transaction with entities. */
@ApplicationScoped
class ProfileStore
    implements PanacheRepositoryBase<StoredProfile, StoredProfile.Key>, EncryptedStore {
  /** A secret's renewal is stored under the secret's pointer with this prefix. */
  static final String RENEWED = "renewed";

  private static final int ROTATION_BATCH_SIZE = 100;

  private final Instance<ProfileType<?>> types;
  private final SecretCipher cipher;

  ProfileStore(@Any Instance<ProfileType<?>> types, SecretCipher cipher) {
    this.types = types;
    this.cipher = cipher;
  }

  Optional<ProfileType<?>> findType(String channel) {
    return types.stream().filter(type -> type.channel().equals(channel)).findFirst();
  }

  ProfileType<?> requireType(String channel) {
    return findType(channel).orElseThrow(this::unknownChannel);
  }

  List<String> channelNames() {
    return types.stream().map(ProfileType::channel).sorted().toList();
  }

  private RequestException unknownChannel() {
    return RequestException.notFound(
        "There is no such channel; the channels are " + String.join(", ", channelNames()) + ".");
  }

  Optional<StoredProfile> byId(ProfileId id, LockModeType lock) {
    return findByIdOptional(new StoredProfile.Key(id.channel(), id.name()), lock);
  }

  StoredProfile require(String channel, String name) {
    requireType(channel);
    if (!StoredProfile.isValidName(name)) {
      throw ProfileSnapshot.unknown(channel);
    }
    return byId(new ProfileId(channel, name), LockModeType.NONE)
        .orElseThrow(() -> ProfileSnapshot.unknown(channel));
  }

  /** Adds the kept secrets to the fields, validates them, and writes the locked or new row. */
  void save(Sql sql, Instant now, StoredProfile row, ObjectNode fields) {
    Class<? extends ProfileSettings> type = requireType(row.channel).settingsType();
    SecretFields secretFields = new SecretFields(type);
    JsonNode oldSecrets = isPersistent(row) ? secretsOf(row) : Json.MAPPER.createObjectNode();
    secretFields.fillIn(fields, oldSecrets);
    JsonNode settings = Json.MAPPER.valueToTree(JsonBinder.bind(fields, type));
    secretFields.remove(settings);

    row.settings = Json.write(settings);
    setSecrets(row, withRenewals(secretFields.extract(fields), oldSecrets));
    row.version = sql.query("select nextval('profile_version')", next -> next.getLong(1)).get(0);
    row.updatedAt = now;
    persistAndFlush(row);
  }

  Profile<?> decrypt(StoredProfile row) {
    Class<? extends ProfileSettings> type = requireType(row.channel).settingsType();
    JsonNode fields = Json.read(row.settings);
    new SecretFields(type).fillIn(fields, secretsOf(row));
    try {
      ProfileSettings settings = Json.read(fields.toString(), type);
      return new Profile<>(row.id(), row.version, row.createdAt, settings);
    } catch (UncheckedIOException e) {
      throw new IllegalStateException(
          "The stored settings of " + owner(row) + " cannot be read", e);
    }
  }

  /** Keeps the renewal of each unchanged secret, so that saving again restores no old token. */
  private static ObjectNode withRenewals(ObjectNode configured, JsonNode oldSecrets) {
    ObjectNode all = configured.deepCopy();
    configured.forEachEntry(
        (pointer, secret) -> {
          if (secret.equals(oldSecrets.get(pointer)) && oldSecrets.has(RENEWED + pointer)) {
            all.set(RENEWED + pointer, oldSecrets.get(RENEWED + pointer));
          }
        });
    return all;
  }

  /** Returns the names of the secrets that have a value, such as {@code smtp.password}. */
  List<String> secretsSet(StoredProfile row) {
    return secretsOf(row)
        .propertyStream()
        .filter(secret -> !secret.getKey().startsWith(RENEWED))
        .map(secret -> secret.getKey().substring(1).replace('/', '.'))
        .toList();
  }

  /** Returns the row's decrypted secrets, each under its JSON pointer into the settings. */
  ObjectNode secretsOf(StoredProfile row) {
    return (ObjectNode) Json.read(cipher.decrypt(owner(row), row.secrets));
  }

  void setSecrets(StoredProfile row, ObjectNode secrets) {
    row.secrets = cipher.encrypt(owner(row), Json.write(secrets));
  }

  @Override
  public void checkKeys(Sql sql) {
    listAll().forEach(this::secretsOf);
  }

  /** No secret changes its value, so the profiles keep their versions. */
  @Override
  public int reencryptBatch(Sql sql) {
    List<StoredProfile> underOldKey =
        find("keyId <> ?1 order by channel, name", (Object) cipher.keyId())
            .withLock(LockModeType.PESSIMISTIC_WRITE)
            .page(0, ROTATION_BATCH_SIZE)
            .list();
    underOldKey.forEach(row -> setSecrets(row, secretsOf(row)));
    return underOldKey.size();
  }

  /** The owner is part of what is authenticated, so its form must never change. */
  private static String owner(StoredProfile row) {
    return "profile " + row.channel + "/" + row.name;
  }
}
