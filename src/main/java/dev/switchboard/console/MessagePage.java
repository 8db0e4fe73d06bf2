package dev.switchboard.console;

import dev.switchboard.bus.outbox.KafkaPosition;
import dev.switchboard.bus.replay.ReplayService;
import dev.switchboard.bus.tail.RecordReader;
import dev.switchboard.console.web.PageRequest;
import dev.switchboard.console.web.PageResponse;
import dev.switchboard.console.web.Section;
import dev.switchboard.files.DownloadHeaders;
import dev.switchboard.files.FileStore;
import dev.switchboard.inbound.intake.ParkedRetry;
import dev.switchboard.inbound.log.EventSummary;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.inbound.log.explanation.Explanation;
import dev.switchboard.inbound.log.explanation.Explanations;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.MessageType;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One message: the way it took, its bytes, and what can be done about it. */
@Singleton
final class MessagePage implements Section {
  private final Database database;
  private final MessageLog messages;
  private final ParkedRetry parked;
  private final Explanations explanations;
  private final ReplayService replay;
  private final RecordReader kafka;
  private final FileStore files;

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record Message(RouteView way, LogEntry line, List<FileCard> files, boolean hasHtml, RawText bytes)
      implements TemplateInstance {}

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record KafkaValue(RecordReader.Stored stored, String value) implements TemplateInstance {}

  MessagePage(
      Database database,
      MessageLog messages,
      ParkedRetry parked,
      Explanations explanations,
      ReplayService replay,
      RecordReader kafka,
      FileStore files) {
    this.database = database;
    this.messages = messages;
    this.parked = parked;
    this.explanations = explanations;
    this.replay = replay;
    this.kafka = kafka;
    this.files = files;
  }

  @Override
  public void addTo(Routes routes) {
    routes.get("/messages/:id", this::show);
    routes.get(
        "/messages/:id/raw",
        visit ->
            new PageResponse.Download(
                visit.pathId("id") + ".raw", null, messages.raw(visit.pathId("id"))));
    routes.get("/messages/:id/html", visit -> InertHtml.of(htmlOf(visit.pathId("id"))));
    routes.get("/messages/:id/records/:index", this::record);
    routes.post("/messages/:id/retry", this::retry);
    routes.post("/messages/:id/replay", this::replay);
    routes.get("/files/:id", this::file);
  }

  private PageResponse show(PageRequest visit) {
    UUID id = visit.pathId("id");
    RouteView way = way(id);
    EventSummary.MessageSummary said = way.line().summary().message();
    List<UUID> attached =
        said == null ? List.of() : said.attachments().stream().map(Attachment::fileuuid).toList();
    Map<UUID, FileCard> cards = database.apiTransaction((sql, now) -> FileCard.read(sql, attached));
    boolean hasHtml = said != null && said.type() == MessageType.EMAIL && htmlOf(id) != null;
    return PageResponse.page(
        new Message(
            way,
            way.line(),
            FileCard.pick(cards, attached),
            hasHtml,
            RawText.of(messages.raw(id))));
  }

  private RouteView way(UUID id) {
    LogEntry line =
        messages
            .find(id)
            .orElseThrow(
                () ->
                    RequestException.notFound(
                        "The log has no message with this id. It may have expired or been"
                            + " erased."));
    return new RouteView(line, explanations.of(line));
  }

  private @Nullable String htmlOf(UUID id) {
    String event = messages.eventBody(messages.find(id).orElseThrow(MessageLog::unknown).id);
    return event == null ? null : Json.read(event).at("/data/_email_in/full_body_html").textValue();
  }

  private PageResponse record(PageRequest visit) {
    List<Explanation.KafkaRecord> records = way(visit.pathId("id")).explanation().records();
    String index = visit.path("index");
    if (!index.matches("\\d{1,4}") || Integer.parseInt(index) >= records.size()) {
      throw RequestException.notFound("The message has no such record.");
    }
    Explanation.KafkaRecord record = records.get(Integer.parseInt(index));
    if (record.partition() == null || record.offset() == null) {
      throw RequestException.conflict("This record is still waiting for Kafka.");
    }
    RecordReader.Stored stored =
        kafka.read(
            record.topic(), new KafkaPosition(record.partition(), record.offset()), record.id());
    return PageResponse.page(new KafkaValue(stored, Json.read(stored.value()).toPrettyString()));
  }

  private PageResponse retry(PageRequest visit) {
    UUID id = visit.pathId("id");
    parked.retry(id);
    return PageResponse.done(Links.message(id), "The message is routed.");
  }

  private PageResponse replay(PageRequest visit) {
    UUID id = visit.pathId("id");
    String registration = visit.field("registration");
    int count =
        replay.replayEntry(
            id,
            registration == null
                ? null
                : RequestParameters.requiredUuid(registration, "registration"));
    if (count == 0) {
      throw RequestException.invalid(
          "registration", "is not live, or matches none of this message's paths");
    }
    return PageResponse.done(
        Links.message(id),
        registration == null
            ? "Published again, with the header ce_replayid."
            : "The registration fired again.");
  }

  private PageResponse file(PageRequest visit) {
    Attachment file = files.require(visit.pathId("id"));
    return new PageResponse.Download(
        DownloadHeaders.nameOf(file), file.contentType(), files.open(file.fileuuid()));
  }
}
