package dev.switchboard.console.messages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.bus.outbox.KafkaPosition;
import dev.switchboard.bus.replay.ReplayService;
import dev.switchboard.bus.tail.RecordReader;
import dev.switchboard.channel.ChannelPresentation;
import dev.switchboard.console.view.ExplainedMessage;
import dev.switchboard.console.view.FileCard;
import dev.switchboard.console.view.Links;
import dev.switchboard.console.web.Browser;
import dev.switchboard.console.web.Inputs;
import dev.switchboard.files.FileService;
import dev.switchboard.inbound.intake.ParkedRetry;
import dev.switchboard.inbound.log.EventSummary;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.inbound.log.explanation.Explanation;
import dev.switchboard.inbound.log.explanation.Explanations;
import dev.switchboard.message.Attachment;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import io.quarkus.qute.TemplateInstance;
import io.smallrye.common.annotation.Blocking;
import io.vertx.core.http.HttpServerResponse;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.RestMulti;
import org.jboss.resteasy.reactive.RestPath;
import org.jspecify.annotations.Nullable;

/** Shows one message with its explanation and raw bytes, and retries or replays it. */
@Path("/console/messages/{id}")
@Produces(MediaType.TEXT_HTML)
public final class MessagePage {
  private static final int RAW_BYTES_SHOWN = 64 << 10;

  private final MessageLog log;
  private final ParkedRetry parkedRetry;
  private final Explanations explanations;
  private final ReplayService replays;
  private final RecordReader kafka;
  private final FileService files;
  private final Browser browser;

  record MessageDetail(
      ExplainedMessage message,
      List<FileCard> files,
      boolean hasHtml,
      String raw,
      boolean rawTruncated)
      implements TemplateInstance {}

  record KafkaValue(RecordReader.ConsumedRecord consumed, String value)
      implements TemplateInstance {}

  MessagePage(
      MessageLog log,
      ParkedRetry parkedRetry,
      Explanations explanations,
      ReplayService replays,
      RecordReader kafka,
      FileService files,
      Browser browser) {
    this.log = log;
    this.parkedRetry = parkedRetry;
    this.explanations = explanations;
    this.replays = replays;
    this.kafka = kafka;
    this.files = files;
    this.browser = browser;
  }

  @GET
  public TemplateInstance show(@RestPath UUID id) throws IOException {
    LogEntry entry = require(id);
    EventSummary.MessageSummary message = entry.summary().message();
    List<UUID> attached =
        message == null
            ? List.of()
            : message.attachments().stream().map(Attachment::fileuuid).toList();
    try (InputStream raw = log.raw(id)) {
      return new MessageDetail(
          new ExplainedMessage(entry, explanations.of(entry)),
          FileCard.of(attached, files.statuses(attached)),
          message != null && htmlOf(entry).isPresent(),
          new String(raw.readNBytes(RAW_BYTES_SHOWN), UTF_8).replace('\0', '␀'),
          raw.read() >= 0);
    }
  }

  @GET
  @Path("raw")
  @Blocking
  @Produces(MediaType.APPLICATION_OCTET_STREAM)
  public RestMulti<byte[]> raw(@RestPath UUID id) {
    return UntrustedContent.file(id + ".raw", null, log.raw(id));
  }

  @GET
  @Path("html")
  public Response html(@RestPath UUID id, HttpServerResponse response) {
    return htmlOf(require(id))
        .map(html -> UntrustedContent.html(response, html))
        .orElseThrow(() -> RequestException.notFound("This message has no HTML."));
  }

  @GET
  @Path("records/{index}")
  public TemplateInstance kafkaRecord(@RestPath UUID id, @RestPath String index) {
    List<Explanation.KafkaRecord> records = explanations.of(require(id)).records();
    if (!index.matches("\\d{1,4}") || Integer.parseInt(index) >= records.size()) {
      throw RequestException.notFound("The message has no such record.");
    }
    Explanation.KafkaRecord record = records.get(Integer.parseInt(index));
    if (record.partition() == null || record.offset() == null) {
      throw RequestException.conflict(
          record.refused()
              ? "Kafka refused this record."
              : "This record is still waiting for Kafka.");
    }
    KafkaPosition position = new KafkaPosition(record.partition(), record.offset());
    RecordReader.ConsumedRecord consumed = kafka.read(record.topic(), position, record.id());
    return new KafkaValue(consumed, Json.read(consumed.value()).toPrettyString());
  }

  @POST
  @Path("retry")
  public Response retry(@RestPath UUID id) {
    parkedRetry.retry(id);
    return browser.redirect(Links.message(id), "The message is routed.");
  }

  @POST
  @Path("replay")
  public Response replay(@RestPath UUID id, @RestForm @Nullable String registration) {
    int replayed = replays.replayEntry(id, Inputs.uuid(registration, "registration"));
    Check.that(
        replayed > 0, "registration", "is not live, or matches none of this message's paths");
    return browser.redirect(
        Links.message(id),
        registration == null
            ? "Published again, with the header ce_replayid."
            : "The registration fired again.");
  }

  private LogEntry require(UUID id) {
    String missing = "The log has no message with this id. It may have expired or been erased.";
    return log.find(id).orElseThrow(() -> RequestException.notFound(missing));
  }

  private Optional<String> htmlOf(LogEntry entry) {
    String pointer = ChannelPresentation.of(entry.channel).htmlPointer();
    return Optional.ofNullable(pointer == null ? null : log.eventBody(entry.id))
        .map(event -> Json.read(event).at(pointer).textValue());
  }
}
