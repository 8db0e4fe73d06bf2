package dev.switchboard.console;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.console.simulator.Simulator;
import dev.switchboard.console.web.PageRequest;
import dev.switchboard.console.web.PageResponse;
import dev.switchboard.console.web.Section;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.inbound.log.EventSummary;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.explanation.Explanations;
import dev.switchboard.inbound.log.search.LogQuery;
import dev.switchboard.inbound.log.search.LogSearch;
import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Text;
import dev.switchboard.outbound.queue.NotificationView;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.inject.Singleton;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Shows a conversation from the customer's side, with the way of its latest message beside it. */
@Singleton
final class SimulatorPage implements Section {
  private static final int RECENT_ENTRIES = 60;
  private static final int RECENT_CONVERSATIONS = 6;

  private final Database database;
  private final Simulator simulator;
  private final ProfileCards profiles;
  private final Conversations conversations;
  private final Chats chats;
  private final LogSearch search;
  private final Explanations explanations;
  private final Notifications notifications;

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record Simulation(SimulatorView stage) implements TemplateInstance {}

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record NoSandbox(List<String> channels) implements TemplateInstance {}

  SimulatorPage(
      Database database,
      Simulator simulator,
      ProfileCards profiles,
      Conversations conversations,
      Chats chats,
      LogSearch search,
      Explanations explanations,
      Notifications notifications) {
    this.notifications = notifications;
    this.database = database;
    this.simulator = simulator;
    this.profiles = profiles;
    this.conversations = conversations;
    this.chats = chats;
    this.search = search;
    this.explanations = explanations;
  }

  static String url(String channel, String profile, @Nullable UUID conversation) {
    return new Url("/simulator/" + channel + "/" + profile)
        .with("conversation", conversation)
        .toString();
  }

  @Override
  public void addTo(Routes routes) {
    routes.get("/simulator", this::first);
    routes.get("/simulator/:channel/:profile", this::show);
  }

  private PageResponse first(PageRequest visit) {
    return profiles.sandboxes().stream()
        .findFirst()
        .map(profile -> PageResponse.done(Links.simulator(profile.channel(), profile.name()), null))
        .orElseGet(() -> PageResponse.page(new NoSandbox(profiles.channels())));
  }

  private PageResponse show(PageRequest visit) {
    ProfileId profile = new ProfileId(visit.path("channel"), visit.path("profile"));
    ChannelSimulator dialect = simulator.dialectOf(profile);
    String from = requireNonNullElse(visit.query("from"), dialect.usualCustomer());
    UUID id = visit.queryId("conversation");
    Map<UUID, String> recent = recent(profile);
    if (id == null && visit.query("from") == null && !recent.isEmpty()) {
      id = recent.keySet().iterator().next();
    } else if (id == null && !dialect.hasThreads()) {
      id =
          chats
              .knownUnder(
                  List.of(
                      conversations.addressing(profile.channel()).identifier(from).keyIn(profile)))
              .orElse(null);
    }
    Optional<ChatView> chat = Optional.ofNullable(id).map(known -> chats.read(known, null));
    if (chat.map(ChatView::conversation)
        .filter(found -> !profile.equals(new ProfileId(found.channel(), found.profile())))
        .isPresent()) {
      throw RequestException.notFound("This profile has no such conversation.");
    }
    Optional<EventSummary.MessageSummary> heard = chat.flatMap(ChatView::lastHeard);
    List<Bubble> mails =
        dialect.hasThreads() ? chat.map(ChatView::bubbles).orElse(List.of()) : List.of();
    return PageResponse.page(
        new Simulation(
            new SimulatorView(
                profile.channel(),
                profile.name(),
                new Url("/simulator/" + profile.channel() + "/" + profile.name())
                    .with("conversation", id)
                    .with("from", id == null ? from : null)
                    .with("message", visit.query("message"))
                    .toString(),
                profiles.sandboxes().stream()
                    .map(
                        one ->
                            new SimulatorView.Tab(one.channel(), one.name(), one.equals(profile)))
                    .toList(),
                links(profile, recent, id),
                dialect.hasThreads(),
                chat.map(known -> customerIn(known, dialect, from)).orElse(from),
                requireNonNullElse(
                    visit.query("name"),
                    heard.map(EventSummary.MessageSummary::fromName).orElse("Ann")),
                mails.stream()
                    .map(Bubble::subject)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .map(subject -> subject.startsWith("Re:") ? subject : "Re: " + subject)
                    .orElse(null),
                chat.orElse(null),
                chat.flatMap(known -> wayIn(known, visit.queryId("message"))).orElse(null))));
  }

  private static String customerIn(ChatView chat, ChannelSimulator dialect, String otherwise) {
    return dialect.hasThreads()
        ? chat.lastHeard()
            .map(EventSummary.MessageSummary::from)
            .or(() -> chat.lastSent().map(NotificationView::to))
            .orElse(otherwise)
        : chat.conversation().peer();
  }

  private Optional<RouteView> wayIn(ChatView chat, @Nullable UUID chosen) {
    return chat.bubbles().stream()
        .map(Bubble::line)
        .filter(line -> line != null && (chosen == null || line.id.equals(chosen)))
        .findFirst()
        .map(line -> new RouteView(line, explanations.of(line)));
  }

  /** Their labels, latest first. What a stub began shows through the statuses of its messages. */
  private Map<UUID, String> recent(ProfileId profile) {
    LogQuery query = new LogQuery(null, profile.channel(), profile.name(), null, null);
    List<LogEntry> entries = search.search(query, RECENT_ENTRIES).entries();
    return database.apiTransaction(
        (sql, now) -> {
          Map<UUID, String> labels = new LinkedHashMap<>();
          for (LogEntry line : entries) {
            if (line.conversationId != null && labels.size() < RECENT_CONVERSATIONS) {
              labels.computeIfAbsent(line.conversationId, id -> Text.cut(label(sql, line), 120));
            }
          }
          return labels;
        });
  }

  private String label(Sql sql, LogEntry line) {
    return Optional.ofNullable(line.summary().status())
        .map(DeliveryStatus::notificationId)
        .flatMap(id -> notifications.find(sql, id))
        .map(sent -> "To " + sent.to() + ": " + sent.parts().get(0).content().text())
        .orElse(line.party() + ": " + line.preview());
  }

  private static List<Option> links(
      ProfileId profile, Map<UUID, String> labels, @Nullable UUID current) {
    return labels.entrySet().stream()
        .map(
            one ->
                new Option(
                    url(profile.channel(), profile.name(), one.getKey()),
                    one.getValue(),
                    one.getKey().equals(current)))
        .toList();
  }
}
