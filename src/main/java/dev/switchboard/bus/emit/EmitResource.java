package dev.switchboard.bus.emit;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.Bus;
import dev.switchboard.bus.Event;
import dev.switchboard.bus.Mechanism;
import dev.switchboard.bus.MechanismPath;
import dev.switchboard.bus.Publication;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Idempotency;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.platform.tracing.Trace;
import dev.switchboard.platform.tracing.Tracing;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/emit")
@Tag(name = "Bus")
public final class EmitResource {
  private static final int MAX_PATHS = 32;
  private static final int MAX_KEY = 512;
  private static final String EXAMPLE = "evt|orders.1042.paid";

  private final Database database;
  private final EmitLog log;
  private final Bus bus;
  private final PathSyntax syntax;
  private final String root;

  public record Emit(
      @Nullable String mechanism,
      @Nullable String path,
      @Nullable List<String> pathStrings,
      @Nullable JsonNode data,
      @Nullable String key)
      implements ApiBody {
    public Emit {
      Check.length(key, MAX_KEY, "key");
      Check.that(
          pathStrings == null || (mechanism == null && path == null),
          "path_strings",
          "takes the place of mechanism and path; give one form or the other");
      Check.that(
          pathStrings == null || (!pathStrings.isEmpty() && pathStrings.size() <= MAX_PATHS),
          "path_strings",
          "must hold 1 to " + MAX_PATHS + " strings, such as " + EXAMPLE);
    }
  }

  public record Emitted(List<EmittedEvent> events) {}

  public record EmittedEvent(UUID id, Mechanism mechanism, String path) {}

  private record Body(JsonNode data) {}

  EmitResource(
      Database database, EmitLog log, Bus bus, PathSyntax syntax, SwitchboardConfig config) {
    this.database = database;
    this.log = log;
    this.bus = bus;
    this.syntax = syntax;
    this.root = config.pathRoot();
  }

  @POST
  @ResponseStatus(202)
  @Operation(summary = "Publish an event of your own")
  public Emitted emit(
      @HeaderParam(Idempotency.HEADER) @Nullable String idempotencyKey,
      RoutingContext request,
      Emit emit) {
    List<MechanismPath> addresses = addresses(emit);
    RawJson body =
        RawJson.of(new Body(requireNonNullElse(emit.data(), Json.MAPPER.createObjectNode())));
    return database.apiTransaction(
        (sql, now) ->
            Idempotency.once(
                sql,
                "emit",
                idempotencyKey,
                emit,
                Emitted.class,
                () ->
                    publish(
                        sql,
                        log.append(sql, now, addresses, emit.key(), body),
                        Tracing.of(request))));
  }

  private Emitted publish(Sql sql, List<Event> events, @Nullable Trace trace) {
    bus.publish(sql, List.of(new Publication(events, null, trace)));
    return new Emitted(
        events.stream()
            .map(event -> new EmittedEvent(event.id(), event.mechanism(), event.path()))
            .toList());
  }

  private List<MechanismPath> addresses(Emit emit) {
    if (emit.pathStrings() == null) {
      return expand(
          Check.required(emit.mechanism(), "mechanism"),
          "mechanism",
          Check.required(emit.path(), "path"),
          "path");
    }
    Set<MechanismPath> addresses = new LinkedHashSet<>();
    for (int i = 0; i < emit.pathStrings().size(); i++) {
      String field = "path_strings[" + i + "]";
      String[] parts = Check.required(emit.pathStrings().get(i), field).split("\\|", 2);
      Check.that(parts.length == 2, field, "must be a mechanism, | and a path, such as " + EXAMPLE);
      addresses.addAll(expand(parts[0], field, parts[1], field));
    }
    return List.copyOf(addresses);
  }

  private List<MechanismPath> expand(
      String mechanism, String mechanismField, String path, String field) {
    syntax.path(path, field);
    Check.that(
        !(path + ".").startsWith(root + "."),
        field,
        "is under "
            + root
            + ", which is kept for what providers send. A valid one is orders.1042.paid");
    try {
      List<Mechanism> mechanisms =
          mechanism.equals("*") ? List.of(Mechanism.values()) : List.of(Mechanism.of(mechanism));
      return mechanisms.stream().map(each -> new MechanismPath(each, path)).toList();
    } catch (IllegalArgumentException e) {
      throw RequestException.invalid(
          mechanismField, "must give evt, cbh, rra, rnd, or * for all four");
    }
  }
}
