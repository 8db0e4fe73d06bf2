package dev.switchboard.operations.keys;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;

@Path("/api/v1/keys")
public final class KeyResource {
  private final KeyRotation rotation;

  public record Resealed(long resealed) {}

  KeyResource(KeyRotation rotation) {
    this.rotation = rotation;
  }

  @POST
  @Path("/reseal")
  public Resealed reseal() {
    return new Resealed(rotation.reencryptAll());
  }
}
