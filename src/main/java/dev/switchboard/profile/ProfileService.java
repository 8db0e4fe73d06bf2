package dev.switchboard.profile;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import io.quarkus.arc.All;
import jakarta.inject.Singleton;
import jakarta.persistence.LockModeType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lists, saves and deletes profiles for the API and the console. */
@Singleton
public final class ProfileService {
  private final Database database;
  private final ProfileStore store;
  private final PublicUrl publicUrl;
  private final List<ProfileStatus> statuses;

  public record SaveResult(ProfileView profile, boolean created) {}

  ProfileService(
      Database database,
      ProfileStore store,
      PublicUrl publicUrl,
      @All List<ProfileStatus> statuses) {
    this.database = database;
    this.store = store;
    this.publicUrl = publicUrl;
    this.statuses = statuses;
  }

  /** Leaves out stored profiles whose channel is not in this build, because they cannot be read. */
  public Page<ProfileView> list(@Nullable String cursor, int limit) {
    String query = "channel in ?2 and channel || ':' || name > ?1 order by channel || ':' || name";
    return database.apiEntityTransaction(
        (sql, now) -> {
          List<StoredProfile> rows =
              store
                  .find(query, requireNonNullElse(cursor, ""), store.channelNames())
                  .range(0, limit)
                  .list();
          return Page.of(rows, limit, row -> row.id().key()).map(row -> view(sql, row));
        });
  }

  public ProfileView read(String channel, String name) {
    return database.apiEntityTransaction((sql, now) -> view(sql, store.require(channel, name)));
  }

  /** Creates or replaces a profile. An omitted secret keeps its value, and null clears it. */
  public SaveResult save(String channel, String name, ObjectNode fields) {
    ProfileId id = validId(channel, name);
    ObjectNode settings = fields.deepCopy().remove(ProfileView.READ_ONLY_FIELDS);
    statuses.forEach(status -> settings.remove(status.field()));
    return database.apiEntityTransaction(
        (sql, now) -> {
          StoredProfile existing = store.byId(id, LockModeType.PESSIMISTIC_WRITE).orElse(null);
          StoredProfile row = existing == null ? new StoredProfile(id, now) : existing;
          store.save(sql, now, row, settings);
          return new SaveResult(view(sql, row), existing == null);
        });
  }

  /** Deletes the profile with its secrets. Its conversations and logged messages stay. */
  public void delete(String channel, String name) {
    ProfileId id = validId(channel, name);
    database.apiEntityTransaction(
        (sql, now) -> {
          store
              .byId(id, LockModeType.NONE)
              .map(store::decrypt)
              .ifPresent(profile -> statuses.forEach(status -> status.forget(sql, profile)));
          return store.deleteById(new StoredProfile.Key(channel, name));
        });
  }

  /**
   * Returns the profiles with this channel and name, where null matches any. If both are given, the
   * profile need not exist, because its messages outlive it. It needs an entity transaction.
   */
  public List<ProfileId> idsMatching(@Nullable String channel, @Nullable String name) {
    if (channel != null && name != null) {
      return List.of(new ProfileId(channel, name));
    }
    return store.listAll().stream()
        .filter(row -> channel == null || channel.equals(row.channel))
        .filter(row -> name == null || name.equals(row.name))
        .map(StoredProfile::id)
        .toList();
  }

  private ProfileId validId(String channel, String name) {
    store.requireType(channel);
    Check.that(StoredProfile.isValidName(name), "name", "must be 1 to 64 of a-z 0-9 _ -");
    return new ProfileId(channel, name);
  }

  private ProfileView view(Sql sql, StoredProfile row) {
    Profile<?> profile = store.decrypt(row);
    Map<String, Object> reported = new LinkedHashMap<>();
    for (ProfileStatus status : statuses) {
      status.of(sql, profile).ifPresent(value -> reported.put(status.field(), value));
    }
    return new ProfileView(
        row.channel,
        row.name,
        (ObjectNode) Json.read(row.settings),
        reported,
        store.secretsSet(row),
        publicUrl.of(store.requireType(row.channel).webhookPath(row.name)),
        row.createdAt,
        row.updatedAt);
  }
}
