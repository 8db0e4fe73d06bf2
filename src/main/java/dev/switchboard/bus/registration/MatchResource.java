package dev.switchboard.bus.registration;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.platform.api.ApiBody;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/match")
public final class MatchResource {
  private final MatchService matches;

  public record MatchRequest(
      @NotNull Mechanism mechanism, @NotBlank String path, @Nullable UUID registration)
      implements ApiBody {}

  MatchResource(MatchService matches) {
    this.matches = matches;
  }

  @POST
  public MatchService.Report match(MatchRequest request) {
    return matches.match(request.mechanism(), request.path(), request.registration());
  }
}
