package dev.switchboard.console;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.delivery.Delivery;
import dev.switchboard.bus.delivery.DeliveryService;
import dev.switchboard.bus.delivery.DeliveryStatus;
import dev.switchboard.console.web.PageRequest;
import dev.switchboard.console.web.PageResponse;
import dev.switchboard.console.web.Section;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Webhook deliveries and dead letters. */
@Singleton
final class DeliveriesPage implements Section {
  private final DeliveryService resource;

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record Deliveries(
      String self, List<Option> statuses, List<Delivery> deliveries, @Nullable String older)
      implements TemplateInstance {}

  DeliveriesPage(DeliveryService resource) {
    this.resource = resource;
  }

  @Override
  public void addTo(Routes routes) {
    routes.get("/deliveries", this::list);
    routes.post(
        "/deliveries/:id/retry",
        form ->
            PageResponse.done(
                Links.registration(resource.retry(form.pathId("id")).registration()),
                "The delivery is tried again."));
  }

  private PageResponse list(PageRequest visit) {
    String status = requireNonNullElse(visit.query("status"), "");
    Url all = new Url("/deliveries").with("registration", visit.query("registration"));
    Url chosen = all.with("status", status);
    String wanted = visit.query("status");
    String registration = visit.query("registration");
    Page<Delivery> page =
        resource.list(
            wanted == null ? null : DeliveryStatus.parse(wanted),
            registration == null
                ? null
                : RequestParameters.requiredUuid(registration, "registration"),
            null,
            50,
            visit.query("cursor"));
    return PageResponse.page(
        new Deliveries(
            chosen.with("cursor", visit.query("cursor")).toString(),
            Stream.of("", "pending", "delivered", "dead")
                .map(
                    one ->
                        new Option(
                            all.with("status", one).toString(),
                            one.isEmpty() ? "all" : one,
                            one.equals(status)))
                .toList(),
            page.items(),
            page.next() == null ? null : chosen.with("cursor", page.next()).toString()));
  }
}
