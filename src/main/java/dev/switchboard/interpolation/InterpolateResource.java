package dev.switchboard.interpolation;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Check;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/interpolate")
@Tag(name = "Bus")
public final class InterpolateResource {
  private final Interpolator interpolator;

  public record Request(JsonNode field, @Nullable JsonNode data) implements ApiBody {
    public Request {
      Check.required(field, "field");
    }
  }

  public record Answer(JsonNode result) {}

  InterpolateResource(Interpolator interpolator) {
    this.interpolator = interpolator;
  }

  @POST
  @Operation(summary = "Fill a field's templates from data")
  public Answer interpolate(Request request) {
    JsonNode data = requireNonNullElse(request.data(), NullNode.getInstance());
    try {
      return new Answer(interpolator.interpolate(request.field(), data, Escaping.NONE));
    } catch (InterpolationException e) {
      throw e.problem("field");
    }
  }
}
