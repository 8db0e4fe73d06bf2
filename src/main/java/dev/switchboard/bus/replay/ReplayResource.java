package dev.switchboard.bus.replay;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.RequestParameters;
import jakarta.validation.constraints.NotBlank;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/replays")
public final class ReplayResource {
  private final ReplayService replays;

  public record ReplayRequest(
      @NotBlank String from,
      @Nullable String to,
      @Nullable String path,
      @Nullable String registration)
      implements ApiBody {}

  ReplayResource(ReplayService replays) {
    this.replays = replays;
  }

  @POST
  @ResponseStatus(202)
  public Replay start(ReplayRequest request) {
    String registration = request.registration();
    return replays.start(
        RequestParameters.time(request.from(), "from"),
        request.to() == null ? null : RequestParameters.time(request.to(), "to"),
        requireNonNullElse(request.path(), "*"),
        registration == null ? null : RequestParameters.requiredUuid(registration, "registration"));
  }

  @GET
  @Path("/{id}")
  public Replay read(@PathParam("id") String id) {
    return replays.read(RequestParameters.uuid(id).orElseThrow(ReplayService::notFound));
  }

  @DELETE
  @Path("/{id}")
  public void stop(@PathParam("id") String id) {
    replays.stop(RequestParameters.uuid(id).orElseThrow(ReplayService::notFound));
  }
}
