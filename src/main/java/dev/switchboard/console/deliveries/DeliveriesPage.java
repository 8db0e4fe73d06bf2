package dev.switchboard.console.deliveries;

import dev.switchboard.bus.delivery.Delivery;
import dev.switchboard.bus.delivery.DeliveryService;
import dev.switchboard.bus.delivery.DeliveryState;
import dev.switchboard.console.view.Links;
import dev.switchboard.console.view.Option;
import dev.switchboard.console.view.Url;
import dev.switchboard.console.web.Browser;
import dev.switchboard.console.web.Inputs;
import dev.switchboard.platform.api.Page;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Lists webhook deliveries and dead letters, and retries one. */
@Path("/console/deliveries")
@Produces(MediaType.TEXT_HTML)
public final class DeliveriesPage {
  private static final int PAGE_SIZE = 50;

  private final DeliveryService deliveries;
  private final Browser browser;

  record DeliveryList(
      Url firstPage, @Nullable String cursor, List<Option> tabs, Page<Delivery> page)
      implements TemplateInstance {}

  DeliveriesPage(DeliveryService deliveries, Browser browser) {
    this.deliveries = deliveries;
    this.browser = browser;
  }

  @GET
  public TemplateInstance list(
      @RestQuery @Nullable String status,
      @RestQuery @Nullable String registration,
      @RestQuery @Nullable String cursor) {
    Url all = new Url("/deliveries").with("registration", registration);
    List<Option> tabs = new ArrayList<>(List.of(new Option(all.toString(), "all", status == null)));
    for (String tab : List.of("pending", "delivered", "dead")) {
      tabs.add(new Option(all.with("status", tab).toString(), tab, tab.equals(status)));
    }
    DeliveryState wanted = status == null ? null : DeliveryState.parse(status);
    Page<Delivery> page =
        deliveries.list(wanted, Inputs.uuid(registration, "registration"), null, PAGE_SIZE, cursor);
    return new DeliveryList(all.with("status", status), cursor, tabs, page);
  }

  @POST
  @Path("{id}/retry")
  public Response retry(@RestPath UUID id) {
    Delivery delivery = deliveries.retry(id);
    if (delivery.record() != null) {
      boolean published = delivery.status().equals(DeliveryState.DELIVERED.label());
      return browser.redirect(
          new Url("/deliveries").with("status", delivery.status()).toString(),
          published
              ? "The record is published."
              : "Kafka did not take the record. Its last attempt says why.");
    }
    return browser.redirect(
        Links.registration(delivery.registration()), "The delivery is tried again.");
  }
}
