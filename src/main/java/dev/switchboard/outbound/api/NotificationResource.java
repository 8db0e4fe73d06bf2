package dev.switchboard.outbound.api;

import dev.switchboard.outbound.queue.NotificationView;
import dev.switchboard.platform.api.Idempotency;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/notifications")
public final class NotificationResource {
  private final NotificationService service;

  NotificationResource(NotificationService service) {
    this.service = service;
  }

  @POST
  @ResponseStatus(202)
  public NotificationService.QueuedResponse send(
      @HeaderParam(Idempotency.HEADER) @Nullable String idempotencyKey, NotificationRequest body) {
    return service.send(idempotencyKey, body);
  }

  @GET
  @Path("/{id}")
  public NotificationView read(@PathParam("id") String id) {
    return service.read(id);
  }
}
