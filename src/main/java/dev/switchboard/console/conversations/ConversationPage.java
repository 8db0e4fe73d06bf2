package dev.switchboard.console.conversations;

import dev.switchboard.console.profiles.ProfileCards;
import dev.switchboard.console.view.Links;
import dev.switchboard.console.view.Url;
import dev.switchboard.console.web.Browser;
import dev.switchboard.console.web.Inputs;
import dev.switchboard.conversation.api.ConversationAddress;
import dev.switchboard.conversation.api.ConversationLookup;
import dev.switchboard.conversation.api.ConversationService;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.api.NotificationService;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Shows a conversation, and sets or cancels its routing records. */
@Path("/console/conversations/{id}")
@Produces(MediaType.TEXT_HTML)
public final class ConversationPage {
  private final Chats chats;
  private final ConversationLookup lookup;
  private final ConversationService conversations;
  private final NotificationService notifications;
  private final ProfileCards profiles;
  private final Browser browser;

  record Transcript(ChatView chat, String selfUrl, boolean autoRefresh, boolean sandbox)
      implements TemplateInstance {}

  ConversationPage(
      Chats chats,
      ConversationLookup lookup,
      ConversationService conversations,
      NotificationService notifications,
      ProfileCards profiles,
      Browser browser) {
    this.chats = chats;
    this.lookup = lookup;
    this.conversations = conversations;
    this.notifications = notifications;
    this.profiles = profiles;
    this.browser = browser;
  }

  @GET
  public TemplateInstance show(@RestPath UUID id, @RestQuery @Nullable String before) {
    ChatView chat = chats.read(id, Inputs.uuid(before, "before"));
    boolean sandbox = profiles.sandboxes().contains(chat.profile());
    return new Transcript(chat, Links.conversation(id), before == null, sandbox);
  }

  @POST
  @Path("stubsession")
  public Response setStubSession(
      @RestPath UUID id,
      @RestForm @Nullable String stubref,
      @RestForm("timeout_hours") @Nullable String hours,
      @RestForm("feedback_action") @Nullable String action) {
    conversations.setStubSession(
        lookup.addressOf(id),
        new ConversationService.SetStubSession(
            Inputs.stubref(stubref), Inputs.number(hours, "timeout_hours"), action));
    return browser.redirect(Links.conversation(id), "The stubsession is set.");
  }

  @POST
  @Path("nextreply")
  public Response setNextReply(
      @RestPath UUID id,
      @RestForm @Nullable String stubref,
      @RestForm("timeout_minutes") @Nullable String minutes,
      @RestForm("feedback_action") @Nullable String action) {
    conversations.setNextReply(
        lookup.addressOf(id),
        new ConversationService.SetNextReply(
            Inputs.stubref(stubref), Inputs.number(minutes, "timeout_minutes"), action));
    return browser.redirect(Links.conversation(id), "The nextreply is set.");
  }

  /** The simulator's page posts here too, and sets {@code simulating} to be redirected back. */
  @POST
  @Path("{record:stubsession|nextreply|stash}/cancel")
  public Response cancel(@RestPath UUID id, @RestPath String record, @RestForm boolean simulating) {
    ConversationAddress address = lookup.addressOf(id);
    switch (record) {
      case "stubsession" -> conversations.cancelStubSession(address);
      case "nextreply" -> conversations.cancelNextReply(address);
      default ->
          notifications.cancelStash(
              new ProfileId(address.channel(), address.profile()), address.peer());
    }
    Url simulator = Links.simulator(address.channel(), address.profile()).with("conversation", id);
    return browser.redirect(
        simulating ? simulator.toString() : Links.conversation(id),
        record.equals("stash")
            ? "The stashed messages are dropped."
            : "The " + record + " is cancelled.");
  }
}
