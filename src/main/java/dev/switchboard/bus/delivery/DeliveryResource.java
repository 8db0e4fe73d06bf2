package dev.switchboard.bus.delivery;

import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/deliveries")
public final class DeliveryResource {
  private final DeliveryService deliveries;

  DeliveryResource(DeliveryService deliveries) {
    this.deliveries = deliveries;
  }

  @GET
  public Page<Delivery> list(
      @QueryParam("status") @Nullable String status,
      @QueryParam("registration") @Nullable String registration,
      @QueryParam("event_id") @Nullable String eventId,
      @QueryParam("limit") @Nullable String limit,
      @QueryParam("cursor") @Nullable String cursor) {
    return deliveries.list(
        status == null ? null : DeliveryState.parse(status),
        registration == null ? null : RequestParameters.requiredUuid(registration, "registration"),
        eventId == null ? null : RequestParameters.requiredUuid(eventId, "event_id"),
        RequestParameters.limit(limit),
        cursor);
  }

  @GET
  @Path("/{id}")
  public Delivery read(@PathParam("id") String id) {
    return deliveries.read(RequestParameters.uuid(id).orElseThrow(DeliveryRepository::notFound));
  }

  @POST
  @Path("/{id}/retry")
  @ResponseStatus(202)
  public Delivery retry(@PathParam("id") String id) {
    return deliveries.retry(RequestParameters.uuid(id).orElseThrow(DeliveryRepository::notFound));
  }
}
