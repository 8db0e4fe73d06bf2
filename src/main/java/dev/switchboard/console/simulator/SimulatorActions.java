package dev.switchboard.console.simulator;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.console.conversations.Bubble;
import dev.switchboard.console.conversations.Chats;
import dev.switchboard.console.view.Links;
import dev.switchboard.console.view.Url;
import dev.switchboard.console.web.Browser;
import dev.switchboard.console.web.Inputs;
import dev.switchboard.conversation.api.ConversationLookup;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.webhook.SandboxReceiver;
import dev.switchboard.message.Content;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.RequestParameters;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.multipart.FileUpload;
import org.jspecify.annotations.Nullable;

/** Takes the simulator's two forms, in which the customer or a stub writes a message. */
@Path("/console/simulator/{channel}/{profile}")
public final class SimulatorActions {
  private final Simulator simulator;
  private final SandboxReceiver sandbox;
  private final ConversationLookup conversations;
  private final Chats chats;
  private final Browser browser;

  SimulatorActions(
      Simulator simulator,
      SandboxReceiver sandbox,
      ConversationLookup conversations,
      Chats chats,
      Browser browser) {
    this.simulator = simulator;
    this.sandbox = sandbox;
    this.conversations = conversations;
    this.chats = chats;
    this.browser = browser;
  }

  @POST
  @Path("customer")
  public Response writeAsCustomer(
      @RestPath String channel,
      @RestPath String profile,
      @RestForm @Nullable String from,
      @RestForm @Nullable String name,
      @RestForm @Nullable String subject,
      @RestForm @Nullable String text,
      @RestForm("reply_to") @Nullable String replyTo,
      @RestForm("thread_of") @Nullable String thread,
      @RestForm("tap_id") @Nullable String buttonId,
      @RestForm("tap_title") @Nullable String buttonTitle,
      @RestForm @Nullable FileUpload file,
      @RestForm @Nullable String raw)
      throws IOException {
    CustomerAction action =
        new CustomerAction(
            Check.required(from, "from"),
            requireNonNullElse(name, ""),
            subject,
            requireNonNullElse(text, ""),
            replyTo == null && thread != null ? latestIn(thread) : replyTo,
            buttonId == null ? null : new Content.Choice(buttonId, buttonTitle),
            uploadOf(file),
            raw == null ? null : raw.stripLeading());
    SandboxReceiver.Delivered arrived =
        sandbox.deliver(simulator.of(new ProfileId(channel, profile)), profile, action);
    if (arrived.result().parked() > 0) {
      String parked = Links.messagesOfProfile(channel, profile) + "&route=" + LogEntry.PARKED;
      return browser.redirect(parked, "It could not be read, so it is parked.");
    }
    UUID conversation = conversations.firstKnown(arrived.conversationKeys());
    String chat = Links.simulator(channel, profile).with("conversation", conversation).toString();
    return arrived.result().duplicates() > 0
        ? browser.redirect(chat, "That is a duplicate, so nothing was published.")
        : browser.redirect(chat);
  }

  @POST
  @Path("stub")
  public Response writeAsStub(
      @RestPath String channel,
      @RestPath String profile,
      @RestForm @Nullable String to,
      @RestForm @Nullable String name,
      @RestForm @Nullable String thread,
      @RestForm @Nullable String stubref,
      @RestForm @Nullable String text,
      @RestForm @Nullable String buttons,
      @RestForm @Nullable String stubsession,
      @RestForm @Nullable String nextreply,
      @RestForm("specificreply_uuid") @Nullable String specificReply) {
    List<Content.Choice> choices =
        Arrays.stream(requireNonNullElse(buttons, "").split(",", -1))
            .map(String::strip)
            .filter(title -> !title.isEmpty())
            .map(title -> new Content.Choice(title.toLowerCase(Locale.ROOT), title))
            .toList();
    Simulator.ReplyRouting routing =
        new Simulator.ReplyRouting(
            Inputs.stubref(stubref), stubsession != null, nextreply != null, specificReply);
    StubMessage message = new StubMessage(Check.required(text, "text").strip(), choices, thread);
    UUID conversation =
        simulator.send(new ProfileId(channel, profile), Check.required(to, "to"), message, routing);
    Url chat = Links.simulator(channel, profile).with("conversation", conversation);
    return browser.redirect(chat.with("name", name).toString());
  }

  /** A message in a thread answers the latest one, which may be newer than the page. */
  private @Nullable String latestIn(String thread) {
    return chats.read(RequestParameters.requiredUuid(thread, "thread_of"), null).bubbles().stream()
        .filter(Bubble::reachedCustomer)
        .findFirst()
        .map(Bubble::providerId)
        .orElse(null);
  }

  /** A browser sends a part without a file name if no file was chosen. */
  private static CustomerAction.@Nullable Upload uploadOf(@Nullable FileUpload file)
      throws IOException {
    if (file == null || file.fileName().isEmpty()) {
      return null;
    }
    return new CustomerAction.Upload(
        Text.clean(file.fileName()),
        requireNonNullElse(file.contentType(), MediaType.APPLICATION_OCTET_STREAM),
        Files.readAllBytes(file.filePath()));
  }
}
