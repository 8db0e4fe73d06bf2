package dev.switchboard.release;

import static dev.switchboard.harness.Shared.HTTP;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Operator;
import dev.switchboard.harness.Wait;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Makes example calls on the shared node, and adds their statuses and fields to the facts. An
 * example names its route, so the facts do not depend on how OpenAPI groups routes or names their
 * variables.
 */
final class ExampleCalls {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern KNOWN_FIELDS = Pattern.compile("the fields here are ([\\w, ]+)");
  private static final List<String> ANSWER_HEADERS =
      List.of("Location", "Retry-After", "Content-Disposition");

  /** A call that an example has made. The route is a method and a path with variables. */
  record Made(String route, String method, String path) {}

  private final PublicInterfaceFacts facts;
  private final Set<Made> made = new HashSet<>();
  private final Set<String> probed = new HashSet<>();

  ExampleCalls(PublicInterfaceFacts facts) {
    this.facts = facts;
  }

  Set<Made> made() {
    return made;
  }

  /** A route below {@code /api/v1}, with a value for each of its variables. */
  Call api(String method, String template, String... values) {
    return new Call(method + " /api/v1" + template, HTTP.api(fill(template, values)), method);
  }

  /** A route that takes no API key. */
  Call open(String method, String template, String... values) {
    return new Call(method + " " + template, HTTP.anonymous(fill(template, values)), method);
  }

  /** A request that the harness has built. */
  Call of(String template, HttpRequest.Builder request) {
    String method = request.build().method();
    return new Call(method + " " + template, request);
  }

  private static String fill(String template, String... values) {
    return template.replaceAll("\\{\\w+}", "%s").formatted((Object[]) values);
  }

  static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(json, e);
    }
  }

  /** One example. It is sent by {@link #expect}. */
  final class Call {
    private final String route;
    private final HttpRequest.Builder request;

    private Call(String route, HttpRequest.Builder request) {
      this.route = route;
      this.request = request;
    }

    private Call(String route, HttpRequest.Builder request, String method) {
      this(route, request.method(method, HttpRequest.BodyPublishers.noBody()));
    }

    HttpRequest request() {
      return request.build();
    }

    Call query(String query) {
      Stream.of(query.split("&")).forEach(pair -> note("query", pair.split("=", 2)[0]));
      request.uri(URI.create(request().uri() + "?" + query));
      return this;
    }

    Call header(String name, String value) {
      note("request header", name);
      request.header(name, value);
      return this;
    }

    Call body(String singleQuoted) {
      JsonNode body = parse(Http.json(singleQuoted));
      facts.addFields("route " + route + " request field", body);
      request.header("Content-Type", "application/json");
      for (PublicInterfaceFacts.Field field : PublicInterfaceFacts.fieldsOf(body)) {
        if (field.value().isObject()
            && !field.value().has(PublicInterfaceFacts.CHOSEN_KEY)
            && probed.add(route + " " + field.path())) {
          probe(body, field);
        }
      }
      request.method(request().method(), HttpRequest.BodyPublishers.ofString(body.toString()));
      return this;
    }

    /**
     * An accepted field exists only if the node refuses an unknown one in the same place. The
     * refusal also lists the known fields, which reveals a new one that no example has yet.
     */
    private void probe(JsonNode body, PublicInterfaceFacts.Field object) {
      JsonNode misspelt = body.deepCopy();
      ((ObjectNode) misspelt.at(object.pointer())).put("no_such_field", 1);
      Http.Answer refusal =
          Http.send(
              request
                  .copy()
                  .method(
                      request().method(),
                      HttpRequest.BodyPublishers.ofString(misspelt.toString())));
      requireStatus(refusal.status(), 400, "an unknown field in " + misspelt, refusal.text());
      KNOWN_FIELDS
          .matcher(refusal.at("/detail"))
          .results()
          .flatMap(list -> Stream.of(list.group(1).split(", ")))
          .forEach(name -> note("request field", PublicInterfaceFacts.below(object.path(), name)));
    }

    /** Waits until the answer has reached a state that no longer depends on timing. */
    Call once(Predicate<JsonNode> settled) {
      Wait.until(
          "a settled answer of " + route + "; a field that is gone breaks users",
          () -> settled.test(send(200).json()));
      return this;
    }

    Http.Answer expect(int status) {
      Http.Answer answer = send(status);
      if (isJson(answer)) {
        facts.addFields(
            status >= 400 ? "problem field" : "route " + route + " answer field", answer.json());
      }
      return answer;
    }

    /** Adds only the wanted items of a list, because other tests put items there too. */
    void expectItems(Predicate<JsonNode> wanted) {
      URI first = request().uri();
      List<JsonNode> items = new ArrayList<>();
      ObjectNode page;
      do {
        page = (ObjectNode) send(200).json();
        page.path("items").valueStream().filter(wanted).forEach(items::add);
        request.uri(URI.create(first + "&cursor=" + Operator.encoded(page.path("next").asText())));
      } while (page.hasNonNull("next"));
      page.putArray("items").addAll(items);
      facts.addFields("route " + route + " answer field", page);
    }

    /** Leaves the fields of the answer out. */
    Http.Answer send(int status) {
      Http.Answer answer = Http.send(request);
      answered(answer.response(), status, answer.text());
      return answer;
    }

    void answered(HttpResponse<?> response, int status, String text) {
      requireStatus(response.statusCode(), status, "its example", text);
      made.add(new Made(route, request().method(), request().uri().getPath()));
      note("status", Integer.toString(status));
      response
          .headers()
          .firstValue("Content-Type")
          .ifPresent(type -> note("status", status + " type " + type.split(";", 2)[0]));
      ANSWER_HEADERS.stream()
          .filter(name -> response.headers().firstValue(name).isPresent())
          .forEach(name -> note("status", status + " header " + name));
    }

    private void requireStatus(int actual, int expected, String what, String text) {
      if (actual != expected) {
        throw new AssertionError(
            "This change breaks users. %s answers %s with %d in place of %d: %s"
                .formatted(route, what, actual, expected, text));
      }
    }

    private void note(String kind, String name) {
      facts.add("route", route, kind, name);
    }
  }

  private static boolean isJson(Http.Answer answer) {
    return String.valueOf(answer.header("Content-Type")).contains("json");
  }
}
