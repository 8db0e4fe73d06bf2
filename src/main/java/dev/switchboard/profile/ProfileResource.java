package dev.switchboard.profile;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import io.quarkus.arc.All;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import java.util.List;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.enums.SchemaType;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestResponse;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/profiles")
@Tag(name = "Profiles")
public final class ProfileResource {
  private static final List<String> READ_ONLY =
      List.of("channel", "name", "webhook_url", "secrets_set", "created_at", "updated_at");

  private final Database database;
  private final ProfileStore store;
  private final ProfileCache profiles;
  private final PublicUrl publicUrl;
  private final List<ProfileStatus> statuses;

  /** A profile's fields. Which ones it has depends on its channel. */
  @Schema(
      type = SchemaType.OBJECT,
      implementation = Object.class,
      description = "The channel's profile fields. Secrets are write-only.")
  public record Fields(@JsonValue ObjectNode values) implements ApiBody {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Fields {}
  }

  ProfileResource(
      Database database,
      ProfileStore store,
      ProfileCache profiles,
      PublicUrl publicUrl,
      @All List<ProfileStatus> statuses) {
    this.database = database;
    this.store = store;
    this.profiles = profiles;
    this.publicUrl = publicUrl;
    this.statuses = statuses;
  }

  @GET
  @Operation(summary = "List profiles")
  public Page<Fields> list(
      @QueryParam("cursor") @Nullable String cursor, @QueryParam("limit") @Nullable String limit) {
    int size = RequestParameters.limit(limit);
    return database.withEntities(
        (sql, now) -> {
          List<StoredProfile> rows =
              store
                  .find(
                      "channel || ':' || name > ?1 order by channel || ':' || name",
                      requireNonNullElse(cursor, ""))
                  .range(0, size)
                  .list();
          Page<StoredProfile> page = Page.of(rows, size, row -> row.id().key());
          return new Page<>(page.items().stream().map(row -> show(sql, row)).toList(), page.next());
        });
  }

  @GET
  @Path("/{channel}/{name}")
  @Operation(summary = "Read a profile, without its secrets")
  public Fields read(@PathParam("channel") String channel, @PathParam("name") String name) {
    return database.withEntities(
        (sql, now) -> {
          profiles.require(channel, name);
          return show(sql, store.findById(new StoredProfile.Key(channel, name)));
        });
  }

  @PUT
  @Path("/{channel}/{name}")
  @Operation(
      summary = "Create or replace a profile",
      description = "An omitted secret is kept, and null clears it.")
  public RestResponse<Fields> save(
      @PathParam("channel") String channel, @PathParam("name") String name, @Nullable Fields body) {
    ProfileId id = idOf(channel, name);
    ObjectNode fields = Check.required(body, "body").values().remove(READ_ONLY);
    statuses.forEach(status -> fields.remove(status.field()));
    return database.withEntities(
        (sql, now) -> {
          ProfileStore.Saved saved = store.save(sql, now, id, fields);
          return RestResponse.status(
              saved.created() ? RestResponse.Status.CREATED : RestResponse.Status.OK,
              show(sql, saved.profile()));
        });
  }

  @DELETE
  @Path("/{channel}/{name}")
  @Operation(
      summary = "Delete a profile and its secrets",
      description = "Its conversations and logged messages stay.")
  public void delete(@PathParam("channel") String channel, @PathParam("name") String name) {
    ProfileId id = idOf(channel, name);
    database.withEntities(
        (sql, now) -> {
          StoredProfile.Key key = new StoredProfile.Key(id.channel(), id.name());
          store
              .findByIdOptional(key)
              .map(store::open)
              .ifPresent(profile -> statuses.forEach(status -> status.forget(sql, profile)));
          return store.deleteById(key);
        });
  }

  private ProfileId idOf(String channel, String name) {
    ProfileType<?> type = store.requireType(channel);
    Check.that(ProfileCache.isValidName(name), "name", "must be 1 to 64 of a-z 0-9 _ -");
    return new ProfileId(type.channel(), name);
  }

  private Fields show(Sql sql, StoredProfile stored) {
    ObjectNode shown =
        Json.MAPPER.createObjectNode().put("channel", stored.channel).put("name", stored.name);
    shown.setAll((ObjectNode) Json.read(stored.settings));
    Profile<?> profile = store.open(stored);
    for (ProfileStatus status : statuses) {
      status.of(sql, profile).ifPresent(value -> shown.putPOJO(status.field(), value));
    }
    shown.putPOJO("secrets_set", store.secretsSet(stored));
    shown.put(
        "webhook_url", publicUrl.of(store.requireType(stored.channel).webhookPath(stored.name)));
    return new Fields(
        shown
            .put("created_at", Json.time(stored.createdAt))
            .put("updated_at", Json.time(stored.updatedAt)));
  }
}
