package dev.switchboard.inbound.api;

import dev.switchboard.inbound.intake.ParkedRetry;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.inbound.log.explanation.Explanations;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.MediaType;
import java.io.InputStream;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestResponse;

@Path("/api/v1/messages")
public final class MessageResource {
  private final MessageLog log;
  private final ParkedRetry parked;
  private final Explanations explanations;

  MessageResource(MessageLog log, ParkedRetry parked, Explanations explanations) {
    this.log = log;
    this.parked = parked;
    this.explanations = explanations;
  }

  @GET
  public Page<LoggedMessage> list(@BeanParam MessageQuery query) {
    int limit = RequestParameters.limit(query.limit());
    return log.list(query.toFilter(), limit)
        .map(entry -> LoggedMessage.of(entry, entry.shortEventBody(), null));
  }

  @GET
  @Path("/{id}")
  public LoggedMessage read(@PathParam("id") String id) {
    LogEntry entry = log.find(messageId(id)).orElseThrow(MessageLog::unknown);
    boolean isLoaded = entry.parkedReason != null || entry.shortEventBody() != null;
    String event = isLoaded ? entry.shortEventBody() : log.eventBody(entry.id);
    return LoggedMessage.of(entry, event, explanations.of(entry));
  }

  @GET
  @Path("/{id}/raw")
  public RestResponse<InputStream> raw(@PathParam("id") String id) {
    return RestResponse.ResponseBuilder.ok(
            log.raw(messageId(id)), MediaType.APPLICATION_OCTET_STREAM_TYPE)
        .header("X-Content-Type-Options", "nosniff")
        .build();
  }

  @DELETE
  @Path("/{id}")
  public void erase(@PathParam("id") String id) {
    log.erase(RequestParameters.requiredUuid(id, "id"));
  }

  @POST
  @Path("/{id}/retry")
  public LoggedMessage retry(@PathParam("id") String id) {
    parked.retry(messageId(id));
    return read(id);
  }

  private static UUID messageId(String id) {
    return RequestParameters.uuid(id).orElseThrow(MessageLog::unknown);
  }
}
