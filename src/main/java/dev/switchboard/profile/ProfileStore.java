package dev.switchboard.profile;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.secrets.SecretCipher;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.persistence.LockModeType;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Reads and writes profiles, sealing their secrets. Call it inside a transaction. */
@ApplicationScoped
class ProfileStore implements PanacheRepositoryBase<StoredProfile, StoredProfile.Key> {
  /** Goes before a secret's place, to name its renewal. */
  private static final String RENEWED = "renewed";

  private final Instance<ProfileType<?>> types;
  private final SecretCipher vault;

  ProfileStore(@Any Instance<ProfileType<?>> types, SecretCipher vault) {
    this.types = types;
    this.vault = vault;
  }

  Optional<ProfileType<?>> typeOf(String channel) {
    return types.stream().filter(type -> type.channel().equals(channel)).findFirst();
  }

  ProfileType<?> requireType(String channel) {
    return typeOf(channel)
        .orElseThrow(
            () ->
                RequestException.notFound(
                    "There is no such channel; the channels are "
                        + types.stream()
                            .map(ProfileType::channel)
                            .sorted()
                            .collect(Collectors.joining(", "))
                        + "."));
  }

  Optional<StoredProfile> byId(ProfileId id, LockModeType lock) {
    return findByIdOptional(new StoredProfile.Key(id.channel(), id.name()), lock);
  }

  StoredProfile require(String channel, String name) {
    requireType(channel);
    return Optional.of(name)
        .filter(StoredProfile::isValidName)
        .flatMap(valid -> byId(new ProfileId(channel, valid), LockModeType.NONE))
        .orElseThrow(() -> ProfileSnapshot.unknown(channel));
  }

  /** Validates the given fields and writes them to the row, which must be locked or new. */
  void save(Sql sql, Instant now, StoredProfile row, ObjectNode given) {
    Class<? extends ProfileSettings> type = requireType(row.channel).settingsType();
    SecretFields secretFields = new SecretFields(type);
    ObjectNode fields = given.deepCopy();
    JsonNode oldSecrets = isPersistent(row) ? secretsOf(row) : Json.MAPPER.createObjectNode();
    secretFields.fillIn(fields, oldSecrets);
    JsonNode settings = Json.MAPPER.valueToTree(JsonBinder.bind(fields, type));
    secretFields.remove(settings);

    row.settings = Json.write(settings);
    row.secrets =
        vault.seal(owner(row), Json.write(withRenewals(secretFields.pick(fields), oldSecrets)));
    row.version = sql.query("select nextval('profile_version')", next -> next.getLong(1)).get(0);
    row.updatedAt = now;
    persistAndFlush(row);
  }

  Profile<?> decrypt(StoredProfile stored) {
    Class<? extends ProfileSettings> type = requireType(stored.channel).settingsType();
    JsonNode fields = Json.read(stored.settings);
    new SecretFields(type).fillIn(fields, secretsOf(stored));
    // A newer node in the cluster may have saved a field that this one does not know.
    try {
      ProfileSettings settings =
          Json.MAPPER
              .reader()
              .without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
              .treeToValue(fields, type);
      return new Profile<>(stored.id(), stored.version, stored.createdAt, settings);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException(
          "The stored settings of " + owner(stored) + " cannot be read", e);
    }
  }

  Optional<Secret> renewal(ProfileId profile, String place, Secret typed) {
    return holding(profile, place, typed, LockModeType.NONE)
        .map(stored -> secretsOf(stored).get(RENEWED + place))
        .map(value -> new Secret(value.asText()));
  }

  /** False if another secret has been typed there since. */
  boolean renew(ProfileId profile, String place, Secret typed, Secret renewed) {
    Optional<StoredProfile> found = holding(profile, place, typed, LockModeType.PESSIMISTIC_WRITE);
    found.ifPresent(
        stored ->
            stored.secrets =
                vault.seal(
                    owner(stored),
                    Json.write(
                        ((ObjectNode) secretsOf(stored)).put(RENEWED + place, renewed.reveal()))));
    return found.isPresent();
  }

  /** A deployment that saves its profiles again and again must not bring an old token back. */
  private static ObjectNode withRenewals(ObjectNode typed, JsonNode before) {
    ObjectNode all = typed.deepCopy();
    typed.forEachEntry(
        (place, secret) -> {
          if (secret.equals(before.get(place)) && before.has(RENEWED + place)) {
            all.set(RENEWED + place, before.get(RENEWED + place));
          }
        });
    return all;
  }

  private Optional<StoredProfile> holding(
      ProfileId profile, String place, Secret typed, LockModeType lock) {
    return byId(profile, lock)
        .filter(stored -> typed.matches(secretsOf(stored).path(place).asText()));
  }

  /** The names of the secrets that have a value, such as {@code smtp.password}. */
  List<String> secretsSet(StoredProfile stored) {
    return secretsOf(stored)
        .propertyStream()
        .filter(secret -> !secret.getKey().startsWith(RENEWED))
        .map(secret -> secret.getKey().substring(1).replace('/', '.'))
        .toList();
  }

  private JsonNode secretsOf(StoredProfile stored) {
    return Json.read(vault.open(owner(stored), stored.secrets));
  }

  private static String owner(StoredProfile stored) {
    return EncryptedProfiles.owner(stored.id());
  }
}
