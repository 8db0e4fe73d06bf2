package dev.switchboard.console.simulator;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.console.conversations.Bubble;
import dev.switchboard.console.conversations.ChatView;
import dev.switchboard.console.conversations.Chats;
import dev.switchboard.console.profiles.ProfileCards;
import dev.switchboard.console.view.ExplainedMessage;
import dev.switchboard.console.view.Links;
import dev.switchboard.console.view.Option;
import dev.switchboard.console.view.Url;
import dev.switchboard.console.web.Browser;
import dev.switchboard.console.web.Inputs;
import dev.switchboard.inbound.log.EventSummary;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.explanation.Explanations;
import dev.switchboard.inbound.log.search.LogQuery;
import dev.switchboard.inbound.log.search.LogSearch;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Text;
import dev.switchboard.outbound.api.NotificationHistory;
import dev.switchboard.outbound.queue.NotificationView;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Shows a conversation from the customer's side, with the explanation of a message beside it. */
@Path("/console/simulator")
@Produces(MediaType.TEXT_HTML)
public final class SimulatorPage {
  private static final int RECENT_ENTRIES = 60;
  private static final int RECENT_CONVERSATIONS = 6;

  private final Simulator simulator;
  private final ProfileCards profiles;
  private final Chats chats;
  private final LogSearch search;
  private final Explanations explanations;
  private final NotificationHistory notifications;
  private final Browser browser;

  /** The chat and the explained message are null before the conversation's first message. */
  record Simulation(
      ProfileId profile,
      Url baseUrl,
      String selfUrl,
      List<ProfileId> sandboxes,
      List<Option> recent,
      boolean hasThreads,
      boolean acceptsRaw,
      String from,
      String name,
      @Nullable String subject,
      @Nullable ChatView chat,
      @Nullable ExplainedMessage explained)
      implements TemplateInstance {}

  record NoSandbox(List<String> channels) implements TemplateInstance {}

  SimulatorPage(
      Simulator simulator,
      ProfileCards profiles,
      Chats chats,
      LogSearch search,
      Explanations explanations,
      NotificationHistory notifications,
      Browser browser) {
    this.simulator = simulator;
    this.profiles = profiles;
    this.chats = chats;
    this.search = search;
    this.explanations = explanations;
    this.notifications = notifications;
    this.browser = browser;
  }

  @GET
  public Response openFirstSandbox() {
    return profiles.sandboxes().stream()
        .findFirst()
        .map(first -> browser.redirect(Links.simulator(first.channel(), first.name()).toString()))
        .orElseGet(() -> Response.ok(new NoSandbox(profiles.channelNames())).build());
  }

  @GET
  @Path("{channel}/{profile}")
  public TemplateInstance show(
      @RestPath String channel,
      @RestPath("profile") String profileName,
      @RestQuery @Nullable String conversation,
      @RestQuery @Nullable String from,
      @RestQuery @Nullable String name,
      @RestQuery @Nullable String message) {
    ProfileId profile = new ProfileId(channel, profileName);
    ChannelSimulator<?> channelSimulator = simulator.of(profile);
    boolean hasThreads = simulator.hasThreads(profile);
    String customer = requireNonNullElse(from, channelSimulator.defaultCustomer());
    Map<UUID, String> recent = recentConversations(profile);
    UUID id = Inputs.uuid(conversation, "conversation");
    if (id == null && from == null && !recent.isEmpty()) {
      id = recent.keySet().iterator().next();
    } else if (id == null && !hasThreads) {
      id = simulator.conversationWith(profile, customer);
    }
    Optional<ChatView> chat = Optional.ofNullable(id).map(known -> chats.read(known, null));
    if (chat.isPresent() && !chat.get().profile().equals(profile)) {
      throw RequestException.notFound("This profile has no such conversation.");
    }
    String lastName =
        chat.flatMap(ChatView::lastReceived).map(last -> last.fromName()).orElse("Ann");
    Url url = Links.simulator(channel, profileName);
    Url selfUrl = id == null ? url.with("from", customer) : url.with("conversation", id);
    return new Simulation(
        profile,
        url,
        selfUrl.with("message", message).toString(),
        profiles.sandboxes(),
        links(url, recent, id),
        hasThreads,
        channelSimulator.acceptsRawMessages(),
        chat.flatMap(known -> customerOf(known, hasThreads)).orElse(customer),
        requireNonNullElse(name, lastName),
        chat.flatMap(SimulatorPage::replySubject).orElse(null),
        chat.orElse(null),
        chat.flatMap(known -> explain(known, Inputs.uuid(message, "message"))).orElse(null));
  }

  /** A thread's peer is the thread's own id, so its customer is taken from its messages. */
  private static Optional<String> customerOf(ChatView chat, boolean hasThreads) {
    return hasThreads
        ? chat.lastReceived()
            .map(EventSummary.MessageSummary::from)
            .or(() -> chat.lastSent().map(NotificationView::to))
        : Optional.of(chat.conversation().peer());
  }

  private static Optional<String> replySubject(ChatView chat) {
    return chat.bubbles().stream()
        .map(Bubble::subject)
        .filter(Objects::nonNull)
        .findFirst()
        .map(subject -> subject.startsWith("Re:") ? subject : "Re: " + subject);
  }

  /** Explains the chosen message, or else the latest one that was received. */
  private Optional<ExplainedMessage> explain(ChatView chat, @Nullable UUID chosen) {
    return chat.bubbles().stream()
        .map(Bubble::entry)
        .filter(entry -> entry != null && (chosen == null || entry.id.equals(chosen)))
        .findFirst()
        .map(entry -> new ExplainedMessage(entry, explanations.of(entry)));
  }

  /** Returns a label for each recent conversation, latest first. */
  private Map<UUID, String> recentConversations(ProfileId profile) {
    LogQuery query = new LogQuery(null, profile.channel(), profile.name(), null, null);
    Map<UUID, String> labels = new LinkedHashMap<>();
    for (LogEntry entry : search.search(query, RECENT_ENTRIES).entries()) {
      if (entry.conversationId != null && labels.size() < RECENT_CONVERSATIONS) {
        labels.computeIfAbsent(entry.conversationId, id -> Text.cut(label(entry), 120));
      }
    }
    return labels;
  }

  /** The log has only the status of a sent message, so its text comes from the notification. */
  private String label(LogEntry entry) {
    return Optional.ofNullable(entry.summary().status())
        .map(status -> status.notificationId())
        .flatMap(notifications::find)
        .map(sent -> "To " + sent.to() + ": " + sent.parts().get(0).content().text())
        .orElse(entry.party() + ": " + entry.preview());
  }

  private static List<Option> links(Url page, Map<UUID, String> labels, @Nullable UUID current) {
    List<Option> links = new ArrayList<>();
    labels.forEach(
        (id, label) ->
            links.add(
                new Option(page.with("conversation", id).toString(), label, id.equals(current))));
    return links;
  }
}
