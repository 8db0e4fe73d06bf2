package dev.switchboard.bus.replay;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import java.time.Instant;
import java.util.UUID;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/replays")
@Tag(name = "Bus")
public final class ReplayResource {
  private final Database database;
  private final PathSyntax syntax;
  private final Replayer replayer;

  public record Request(
      String from, @Nullable String to, @Nullable String path, @Nullable String registration)
      implements ApiBody {
    public Request {
      Check.required(from, "from");
    }
  }

  ReplayResource(Database database, PathSyntax syntax, Replayer replayer) {
    this.database = database;
    this.syntax = syntax;
    this.replayer = replayer;
  }

  @POST
  @ResponseStatus(202)
  @Operation(summary = "Publish logged events again, to the topics or to one registration")
  public Replay start(Request request) {
    Instant from = RequestParameters.time(request.from(), "from");
    Instant to = request.to() == null ? null : RequestParameters.time(request.to(), "to");
    Check.that(to == null || !to.isBefore(from), "to", "must not be before from");
    PathPattern pattern = syntax.pattern(requireNonNullElse(request.path(), "*"), "path");
    UUID registration =
        request.registration() == null
            ? null
            : RequestParameters.requiredUuid(request.registration(), "registration");
    return database.transaction(
        (sql, now) -> {
          Check.that(
              registration == null || isLive(sql, now, registration),
              "registration",
              "must be the uuid of a live registration");
          sql.afterCommit(replayer::wake);
          return sql.query(
                  """
                  insert into replay (id, from_time, to_time, pattern, registration_id, last_id, stepped_at)
                  values (?, ?, ?, ?, ?, ?, ?) returning *
                  """,
                  Replay::read,
                  Ids.next(now),
                  from,
                  to == null || to.isAfter(now) ? now : to,
                  pattern.text(),
                  registration,
                  Ids.lowestAt(from),
                  now)
              .get(0);
        });
  }

  @GET
  @Path("/{id}")
  @Operation(summary = "See how far a replay has come")
  public Replay read(@PathParam("id") String id) {
    return one(id, "select * from replay where id = ?");
  }

  @DELETE
  @Path("/{id}")
  @Operation(summary = "Stop a replay")
  public void stop(@PathParam("id") String id) {
    var unused = one(id, "update replay set done = true where id = ? returning *");
  }

  private Replay one(String id, String statement) {
    return RequestParameters.uuid(id).stream()
        .flatMap(
            uuid ->
                database
                    .apiTransaction((sql, now) -> sql.query(statement, Replay::read, uuid))
                    .stream())
        .findFirst()
        .orElseThrow(() -> RequestException.notFound("There is no replay with this id."));
  }

  private static boolean isLive(Sql sql, Instant now, UUID registration) {
    return !sql.query(
            "select from registration where id = ? and (expires_at is null or expires_at > ?)",
            row -> true,
            registration,
            now)
        .isEmpty();
  }
}
