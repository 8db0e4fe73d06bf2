package dev.switchboard.bus.registration;

import dev.switchboard.bus.Bus;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import java.util.UUID;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestResponse;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/registrations")
@Tag(name = "Bus")
public final class RegistrationResource {
  private final Database database;
  private final RegistrationStore store;
  private final RegistrationCheck check;
  private final Bus bus;

  RegistrationResource(
      Database database, RegistrationStore store, RegistrationCheck check, Bus bus) {
    this.database = database;
    this.store = store;
    this.check = check;
    this.bus = bus;
  }

  @PUT
  @Path("/{uuid}")
  @Operation(summary = "Create or replace a registration; its timeouts start now")
  public RestResponse<Registration> save(@PathParam("uuid") String uuid, Registration given) {
    UUID id = RequestParameters.requiredUuid(uuid, "uuid");
    check.check(given);
    RegistrationStore.Saved saved =
        database.withEntities((sql, now) -> store.save(sql, now, id, given));
    if (given.triggerTopic() != null) {
      bus.prepareTopic(given.triggerTopic().name());
    }
    return RestResponse.status(
        saved.created() ? RestResponse.Status.CREATED : RestResponse.Status.OK,
        saved.registration());
  }

  @GET
  @Path("/{uuid}")
  @Operation(summary = "Read a live registration")
  public Registration read(@PathParam("uuid") String uuid) {
    return database.withEntities(
        (sql, now) ->
            RequestParameters.uuid(uuid)
                .flatMap(store::findByIdOptional)
                .filter(row -> row.isLive(now))
                .orElseThrow(
                    () ->
                        RequestException.notFound(
                            "There is no such registration; it may have expired or been used up."))
                .registration());
  }

  @DELETE
  @Path("/{uuid}")
  @Operation(summary = "Delete a registration, if it is still there")
  public void delete(@PathParam("uuid") String uuid) {
    UUID id = RequestParameters.requiredUuid(uuid, "uuid");
    database.withEntities((sql, now) -> store.delete("id", id));
  }

  @GET
  @Operation(summary = "List the live registrations, newest first")
  public Page<Registration> list(
      @QueryParam("limit") @Nullable String limit, @QueryParam("cursor") @Nullable String cursor) {
    int size = RequestParameters.limit(limit);
    Check.that(
        cursor == null || cursor.matches("\\d{1,18}"),
        "cursor",
        "must be the `next` of an earlier page");
    long before = cursor == null ? Long.MAX_VALUE : Long.parseLong(cursor);
    Page<StoredRegistration> page =
        database.withEntities(
            (sql, now) -> {
              int fitting = store.fitting(sql, before, now, size);
              return Page.of(
                  store.liveBefore(before, now, fitting),
                  fitting,
                  row -> Long.toString(row.version));
            });
    return new Page<>(
        page.items().stream().map(StoredRegistration::registration).toList(), page.next());
  }
}
