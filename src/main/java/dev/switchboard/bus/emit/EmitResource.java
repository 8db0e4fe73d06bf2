package dev.switchboard.bus.emit;

import dev.switchboard.platform.api.Idempotency;
import dev.switchboard.platform.tracing.Tracing;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/emit")
public final class EmitResource {
  private final EmitService service;

  EmitResource(EmitService service) {
    this.service = service;
  }

  @POST
  @ResponseStatus(202)
  public EmitService.Emitted emit(
      @HeaderParam(Idempotency.HEADER) @Nullable String idempotencyKey,
      RoutingContext context,
      EmitRequest request) {
    return service.emit(request, idempotencyKey, Tracing.of(context));
  }
}
