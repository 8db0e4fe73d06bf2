package dev.switchboard.console.registrations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.bus.delivery.Delivery;
import dev.switchboard.bus.delivery.DeliveryService;
import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.bus.registration.Registration;
import dev.switchboard.bus.registration.RegistrationService;
import dev.switchboard.console.view.Links;
import dev.switchboard.console.view.Option;
import dev.switchboard.console.web.Browser;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import io.quarkus.qute.TemplateInstance;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Lists, creates, edits and deletes registrations. */
@Path("/console/registrations")
@Produces(MediaType.TEXT_HTML)
public final class RegistrationsPage {
  private static final int PAGE_SIZE = 50;
  private static final int DELIVERIES_SHOWN = 20;
  private static final List<String> MECHANISMS =
      Arrays.stream(Mechanism.values()).map(Mechanism::label).toList();

  private final RegistrationService registrations;
  private final DeliveryService deliveries;
  private final PatternTester tester;
  private final UntrustedJsonReader json;
  private final Browser browser;
  private final String examplePattern;

  record RegistrationList(
      Page<Registration> page,
      List<Option> mechanisms,
      @Nullable String path,
      @Nullable String pattern,
      PatternTester.@Nullable PatternTest test,
      String examplePattern)
      implements TemplateInstance {}

  record RegistrationForm(List<Option> mechanisms, String pattern) implements TemplateInstance {}

  /** The registration is null if it no longer exists. The page still shows its deliveries. */
  record RegistrationDetail(
      UUID uuid, @Nullable Registration registration, String definition, Page<Delivery> deliveries)
      implements TemplateInstance {}

  RegistrationsPage(
      RegistrationService registrations,
      DeliveryService deliveries,
      PatternTester tester,
      UntrustedJsonReader json,
      Browser browser,
      SwitchboardConfig config) {
    this.registrations = registrations;
    this.deliveries = deliveries;
    this.tester = tester;
    this.json = json;
    this.browser = browser;
    this.examplePattern = config.pathRoot() + ".#.incoming.*";
  }

  @GET
  public TemplateInstance list(
      @RestQuery @Nullable String cursor,
      @RestQuery("mechanism") @Nullable String mechanismLabel,
      @RestQuery @Nullable String path,
      @RestQuery @Nullable String pattern) {
    Mechanism mechanism =
        Arrays.stream(Mechanism.values())
            .filter(known -> known.label().equalsIgnoreCase(mechanismLabel))
            .findFirst()
            .orElse(Mechanism.EVT);
    return new RegistrationList(
        registrations.list(PAGE_SIZE, cursor),
        Option.of(MECHANISMS, mechanism.label()),
        path,
        pattern,
        path == null ? null : tester.test(mechanism, path, pattern),
        examplePattern);
  }

  @GET
  @Path("new")
  public TemplateInstance blankForm(@RestQuery @Nullable String pattern) {
    return new RegistrationForm(
        Option.of(MECHANISMS, Mechanism.EVT.label()), requireNonNullElse(pattern, examplePattern));
  }

  /** The form's fields are named by their path in the API's JSON, so that errors can name them. */
  @POST
  @Path("new")
  public Response create(HttpServerRequest form) {
    String trigger = Check.required(form.getFormAttribute("trigger"), "trigger");
    List<String> triggerFields =
        switch (trigger) {
          case "trigger_stubaction" -> List.of("stubref", "action_name", "message");
          case "trigger_topic" -> List.of("name");
          case "trigger_webhook" -> List.of("url", "secret");
          default -> throw RequestException.invalid("trigger", "must be one of the three offered");
        };
    ObjectNode definition = Json.MAPPER.createObjectNode();
    definition.put("registration_name", form.getFormAttribute("registration_name"));
    definition.put("on_trigger_method", form.getFormAttribute("once") == null ? "keep" : "remove");
    for (String name : List.of("mechanism", "path", "timeout_seconds")) {
      definition
          .withObject("/events/event")
          .put(name, form.getFormAttribute("events.event." + name));
    }
    for (String name : triggerFields) {
      definition.withObjectProperty(trigger).put(name, form.getFormAttribute(trigger + "." + name));
    }
    return save(UUID.randomUUID(), definition);
  }

  @GET
  @Path("{id}")
  public TemplateInstance show(@RestPath UUID id) {
    Optional<Registration> registration = registrations.find(id);
    return new RegistrationDetail(
        id,
        registration.orElse(null),
        registration.map(RegistrationsPage::editableJson).orElse(""),
        deliveries.list(null, id, null, DELIVERIES_SHOWN, null));
  }

  @POST
  @Path("{id}")
  public Response edit(@RestPath UUID id, @RestForm @Nullable String definition) {
    try {
      return save(id, json.read(Check.required(definition, "definition").getBytes(UTF_8)));
    } catch (UnreadableJson e) {
      throw RequestException.invalid("definition", "cannot be read: " + e.reason());
    }
  }

  @POST
  @Path("{id}/delete")
  public Response delete(@RestPath UUID id) {
    registrations.delete(id);
    return browser.redirect("/console/registrations", "The registration is deleted.");
  }

  private Response save(UUID id, JsonNode definition) {
    registrations.save(id, JsonBinder.bind(definition, Registration.class));
    return browser.redirect(Links.registration(id), "The registration is saved.");
  }

  /** Returns the registration's JSON without the fields that Switchboard sets. */
  private static String editableJson(Registration registration) {
    ObjectNode fields =
        Json.MAPPER.<ObjectNode>valueToTree(registration).remove(List.of("uuid", "saved_at"));
    fields.path("events").forEach(event -> ((ObjectNode) event).remove("expires_at"));
    return fields.toPrettyString();
  }
}
