package dev.switchboard.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.bus.Mechanism;
import dev.switchboard.bus.delivery.Delivery;
import dev.switchboard.bus.delivery.DeliveryService;
import dev.switchboard.bus.registration.Registration;
import dev.switchboard.bus.registration.RegistrationService;
import dev.switchboard.console.web.PageRequest;
import dev.switchboard.console.web.PageResponse;
import dev.switchboard.console.web.Section;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Lists, tests and edits registrations, through the API's own checks. */
@Singleton
final class RegistrationsPage implements Section {
  private static final int PAGE = 50;

  private final RegistrationService registrations;
  private final DeliveryService deliveries;
  private final PatternTester tester;
  private final UntrustedJsonReader json;
  private final String root;

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record RegistrationList(
      List<Registration> registrations,
      @Nullable String older,
      PatternTester.Trial trial,
      String root)
      implements TemplateInstance {}

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record RegistrationNew(List<Option> mechanisms, String pattern) implements TemplateInstance {}

  /** Deliveries outlive their registration, which is then null. */
  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record RegistrationDetail(
      UUID id,
      @Nullable Registration registration,
      String definition,
      List<Delivery> deliveries,
      boolean more)
      implements TemplateInstance {}

  RegistrationsPage(
      RegistrationService registrations,
      DeliveryService deliveries,
      PatternTester tester,
      UntrustedJsonReader json,
      SwitchboardConfig config) {
    this.registrations = registrations;
    this.deliveries = deliveries;
    this.tester = tester;
    this.json = json;
    this.root = config.pathRoot();
  }

  @Override
  public void addTo(Routes routes) {
    routes.get("/registrations", this::list);
    routes.get(
        "/registrations/new",
        visit ->
            PageResponse.page(
                new RegistrationNew(
                    PatternTester.mechanisms(Mechanism.EVT),
                    requireNonNullElse(visit.query("pattern"), root + ".#.incoming.*"))));
    routes.post("/registrations/new", form -> save(UUID.randomUUID(), fromFields(form)));
    routes.get("/registrations/:id", this::show);
    routes.post(
        "/registrations/:id",
        form -> save(form.pathId("id"), fromText(form.required("definition"))));
    routes.post("/registrations/:id/delete", this::delete);
  }

  private PageResponse list(PageRequest visit) {
    Page<Registration> page = registrations.list(PAGE, visit.query("cursor"));
    return PageResponse.page(
        new RegistrationList(
            page.items(),
            page.next() == null
                ? null
                : new Url("/registrations").with("cursor", page.next()).toString(),
            tester.run(visit),
            root));
  }

  private PageResponse show(PageRequest visit) {
    UUID id = visit.pathId("id");
    Registration registration = registrations.find(id).orElse(null);
    Page<Delivery> sent = deliveries.list(null, id, null, 20, null);
    return PageResponse.page(
        new RegistrationDetail(
            id,
            registration,
            registration == null ? "" : editable(registration),
            sent.items(),
            sent.next() != null));
  }

  private static String editable(Registration registration) {
    ObjectNode fields =
        Json.MAPPER.<ObjectNode>valueToTree(registration).remove(List.of("uuid", "saved_at"));
    fields.path("events").forEach(event -> ((ObjectNode) event).remove("expires_at"));
    return fields.toPrettyString();
  }

  private PageResponse save(UUID id, JsonNode definition) {
    registrations.save(id, JsonBinder.bind(definition, Registration.class));
    return PageResponse.done(Links.registration(id), "The registration is saved.");
  }

  private PageResponse delete(PageRequest form) {
    registrations.delete(form.pathId("id"));
    return PageResponse.done("/console/registrations", "The registration is deleted.");
  }

  private JsonNode fromText(String typed) {
    try {
      return json.read(typed.getBytes(UTF_8));
    } catch (UnreadableJson e) {
      throw RequestException.invalid("definition", "cannot be read: " + e.reason());
    }
  }

  private static JsonNode fromFields(PageRequest form) {
    ObjectNode definition =
        Json.MAPPER
            .createObjectNode()
            .put("registration_name", form.field("registration_name"))
            .put("on_trigger_method", form.field("once") == null ? "keep" : "remove");
    definition
        .putObject("events")
        .putObject("event")
        .put("mechanism", form.field("events.event.mechanism"))
        .put("path", form.field("events.event.path"))
        .put("timeout_seconds", form.field("events.event.timeout_seconds"));
    String trigger = form.required("trigger");
    List<String> members =
        switch (trigger) {
          case "trigger_stubaction" -> List.of("stubref", "action_name", "message");
          case "trigger_topic" -> List.of("name");
          case "trigger_webhook" -> List.of("url", "secret");
          default -> throw RequestException.invalid("trigger", "must be one of the three offered");
        };
    ObjectNode fields = definition.putObject(trigger);
    members.forEach(member -> fields.put(member, form.field(trigger + "." + member)));
    return definition;
  }
}
