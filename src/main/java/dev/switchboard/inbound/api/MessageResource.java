package dev.switchboard.inbound.api;

import dev.switchboard.files.FileStore;
import dev.switchboard.files.MessageFiles;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.LogFilter;
import dev.switchboard.inbound.log.LogLine;
import dev.switchboard.inbound.log.LoggedMessage;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.inbound.log.explanation.Explanations;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Database;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.MediaType;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.List;
import java.util.UUID;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestResponse;

@Path("/api/v1/messages")
@Tag(name = "Messages")
public final class MessageResource {
  private final Database database;
  private final MessageLog log;
  private final ParkedRetry parked;
  private final FileStore files;
  private final Explanations explanations;
  private final MessageFiles messageFiles;

  MessageResource(
      Database database,
      MessageLog log,
      ParkedRetry parked,
      FileStore files,
      MessageFiles messageFiles,
      Explanations explanations) {
    this.explanations = explanations;
    this.messageFiles = messageFiles;
    this.files = files;
    this.database = database;
    this.log = log;
    this.parked = parked;
  }

  @GET
  @Operation(summary = "Search the message log, newest first")
  public Page<LoggedMessage> list(@BeanParam LogFilter filter) {
    int limit = RequestParameters.limit(filter.limit());
    List<LogEntry> entries = database.withEntities((sql, now) -> log.search(sql, filter, limit));
    return Page.of(
        entries.stream().map(entry -> LoggedMessage.of(entry, entry.shortEventBody, null)).toList(),
        limit,
        message -> message.id().toString());
  }

  @GET
  @Path("/{id}")
  @Operation(summary = "Read one logged message, whole, with the explanation of its route")
  public LoggedMessage read(@PathParam("id") String id) {
    return database.withEntities(
        (sql, now) -> {
          LogEntry entry = log.require(id);
          return LoggedMessage.of(
              entry,
              log.eventBody(sql, entry),
              LogLine.find(sql, entry.id).map(line -> explanations.of(sql, line)).orElse(null));
        });
  }

  @GET
  @Path("/{id}/raw")
  @Operation(summary = "Read the item's own bytes, as the provider sent them")
  public RestResponse<InputStream> raw(@PathParam("id") String id) {
    LogEntry entry = database.withEntities((sql, now) -> log.require(id));
    InputStream raw =
        entry.rawFile == null
            ? new ByteArrayInputStream(database.withEntities((sql, now) -> log.raw(sql, entry)))
            : files.open(entry.rawFile);
    return RestResponse.ResponseBuilder.ok(raw, MediaType.APPLICATION_OCTET_STREAM_TYPE)
        .header("X-Content-Type-Options", "nosniff")
        .build();
  }

  @DELETE
  @Path("/{id}")
  @Operation(
      summary = "Erase one logged message with its files",
      description =
          "For what no conversation holds: a parked item or a notice. Its dedupe key stays.")
  public void erase(@PathParam("id") String id) {
    UUID message = RequestParameters.requiredUuid(id, "id");
    database.withEntities(
        (sql, now) -> {
          boolean erased = log.erase(sql, message);
          messageFiles.eraseOf(sql, message);
          return erased;
        });
  }

  @POST
  @Path("/{id}/retry")
  @Operation(
      summary = "Route a parked message",
      description = "422 if it still cannot be read or placed; 409 if it is not parked.")
  public LoggedMessage retry(@PathParam("id") String id) {
    parked.retry(id);
    return read(id);
  }
}
