package dev.switchboard.bus.registration;

import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.error.RequestException;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import org.jboss.resteasy.reactive.RestResponse;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/registrations")
public final class RegistrationResource {
  private static final String NOT_FOUND =
      "There is no such registration; it may have expired or been used up.";

  private final RegistrationService registrations;

  RegistrationResource(RegistrationService registrations) {
    this.registrations = registrations;
  }

  @PUT
  @Path("/{uuid}")
  public RestResponse<Registration> save(@PathParam("uuid") String uuid, Registration given) {
    var saved = registrations.save(RequestParameters.requiredUuid(uuid, "uuid"), given);
    var status = saved.created() ? RestResponse.Status.CREATED : RestResponse.Status.OK;
    return RestResponse.status(status, saved.registration());
  }

  @GET
  @Path("/{uuid}")
  public Registration read(@PathParam("uuid") String uuid) {
    return RequestParameters.uuid(uuid)
        .flatMap(registrations::find)
        .orElseThrow(() -> RequestException.notFound(NOT_FOUND));
  }

  @DELETE
  @Path("/{uuid}")
  public void delete(@PathParam("uuid") String uuid) {
    registrations.delete(RequestParameters.requiredUuid(uuid, "uuid"));
  }

  @GET
  public Page<Registration> list(
      @QueryParam("limit") @Nullable String limit, @QueryParam("cursor") @Nullable String cursor) {
    return registrations.list(RequestParameters.limit(limit), cursor);
  }
}
