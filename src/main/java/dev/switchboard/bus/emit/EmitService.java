package dev.switchboard.bus.emit;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.Bus;
import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.bus.event.MechanismPath;
import dev.switchboard.bus.event.Publication;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Idempotency;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.platform.tracing.Trace;
import jakarta.inject.Singleton;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks, logs and publishes a client's events. */
@Singleton
public final class EmitService {
  private final Database database;
  private final EmitLog log;
  private final Bus bus;
  private final PathSyntax syntax;
  private final String reservedRoot;

  public record Emitted(List<EmittedEvent> events) {}

  public record EmittedEvent(UUID id, Mechanism mechanism, String path) {}

  private record EventBody(JsonNode data) {}

  EmitService(
      Database database, EmitLog log, Bus bus, PathSyntax syntax, SwitchboardConfig config) {
    this.database = database;
    this.log = log;
    this.bus = bus;
    this.syntax = syntax;
    this.reservedRoot = config.pathRoot();
  }

  public Emitted emit(EmitRequest request, @Nullable String idempotencyKey, @Nullable Trace trace) {
    List<MechanismPath> paths = paths(request);
    JsonNode data = requireNonNullElse(request.data(), Json.MAPPER.createObjectNode());
    RawJson body = RawJson.of(new EventBody(data));
    return database.apiSqlTransaction(
        (sql, now) -> {
          Supplier<Emitted> logAndPublish =
              () -> publish(sql, log.append(sql, now, paths, request.key(), body), trace);
          return Idempotency.once(
              sql, "emit", idempotencyKey, request, Emitted.class, logAndPublish);
        });
  }

  private Emitted publish(Sql sql, List<Event> events, @Nullable Trace trace) {
    bus.publish(sql, List.of(new Publication(events, /* action= */ null, trace)));
    return new Emitted(
        events.stream()
            .map(event -> new EmittedEvent(event.id(), event.mechanism(), event.path()))
            .toList());
  }

  private List<MechanismPath> paths(EmitRequest request) {
    if (request.pathStrings() == null) {
      String mechanism = Check.required(request.mechanism(), "mechanism");
      return expand(mechanism, "mechanism", Check.required(request.path(), "path"), "path");
    }
    Check.that(
        request.mechanism() == null && request.path() == null,
        "path_strings",
        "takes the place of mechanism and path; give one form or the other");
    Set<MechanismPath> paths = new LinkedHashSet<>();
    for (int i = 0; i < request.pathStrings().size(); i++) {
      String field = "path_strings[" + i + "]";
      String[] parts = Check.required(request.pathStrings().get(i), field).split("\\|", 2);
      String rule = "must be a mechanism, | and a path, such as " + EmitRequest.EXAMPLE;
      Check.that(parts.length == 2, field, rule);
      paths.addAll(expand(parts[0], field, parts[1], field));
    }
    return List.copyOf(paths);
  }

  private List<MechanismPath> expand(
      String mechanism, String mechanismField, String path, String pathField) {
    syntax.path(path, pathField);
    if ((path + ".").startsWith(reservedRoot + ".")) {
      String reason = ", which is kept for what providers send. A valid one is orders.1042.paid";
      throw RequestException.invalid(pathField, "is under " + reservedRoot + reason);
    }
    List<MechanismPath> paths =
        Stream.of(Mechanism.values())
            .filter(each -> mechanism.equals("*") || mechanism.equalsIgnoreCase(each.label()))
            .map(each -> new MechanismPath(each, path))
            .toList();
    Check.that(!paths.isEmpty(), mechanismField, "must give evt, cbh, rra, rnd, or * for all four");
    return paths;
  }
}
