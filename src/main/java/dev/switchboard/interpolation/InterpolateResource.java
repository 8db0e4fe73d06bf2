package dev.switchboard.interpolation;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.platform.api.ApiBody;
import jakarta.validation.constraints.NotNull;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import org.jspecify.annotations.Nullable;

/** Lets a client try its templates on sample data. */
@Path("/api/v1/interpolate")
public final class InterpolateResource {
  private final Interpolator interpolator;

  public record InterpolateRequest(@NotNull JsonNode field, @Nullable JsonNode data)
      implements ApiBody {}

  public record Interpolated(JsonNode result) {}

  InterpolateResource(Interpolator interpolator) {
    this.interpolator = interpolator;
  }

  @POST
  public Interpolated interpolate(InterpolateRequest request) {
    JsonNode data = requireNonNullElse(request.data(), NullNode.getInstance());
    try {
      return new Interpolated(interpolator.interpolate(request.field(), data, Escaping.NONE));
    } catch (InterpolationException e) {
      throw e.asRefusal("field");
    }
  }
}
