package dev.switchboard.console;

import dev.switchboard.console.web.PageRequest;
import dev.switchboard.console.web.PageResponse;
import dev.switchboard.console.web.Section;
import dev.switchboard.conversation.api.ConversationAddress;
import dev.switchboard.conversation.api.ConversationService;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.outbound.api.NotificationService;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.inject.Singleton;
import java.util.UUID;
import java.util.function.BiConsumer;

/** A conversation as a chat, with the records that route it. */
@Singleton
final class ConversationPage implements Section {
  private final Chats chats;
  private final ConversationService conversations;
  private final NotificationService stash;
  private final ProfileCards profiles;

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record Transcript(ChatView chat, String self, boolean live, boolean sandbox)
      implements TemplateInstance {}

  ConversationPage(
      Chats chats,
      ConversationService conversations,
      NotificationService stash,
      ProfileCards profiles) {
    this.chats = chats;
    this.conversations = conversations;
    this.stash = stash;
    this.profiles = profiles;
  }

  @Override
  public void addTo(Routes routes) {
    routes.get("/conversations/:id", this::show);
    change(
        routes,
        "stubsession",
        "The stubsession is set.",
        (address, form) ->
            conversations.setStubSession(
                address,
                new ConversationService.SetStubSession(
                    stubref(form), form.number("timeout_hours"), form.field("feedback_action"))));
    change(
        routes,
        "nextreply",
        "The nextreply is set.",
        (address, form) ->
            conversations.setNextReply(
                address,
                new ConversationService.SetNextReply(
                    stubref(form), form.number("timeout_minutes"), form.field("feedback_action"))));
    change(
        routes,
        "stubsession/cancel",
        "The stubsession is cancelled.",
        (address, form) -> conversations.cancelStubSession(address));
    change(
        routes,
        "nextreply/cancel",
        "The nextreply is cancelled.",
        (address, form) -> conversations.cancelNextReply(address));
    change(
        routes,
        "stash/cancel",
        "The stashed messages are dropped.",
        (address, form) ->
            stash.cancelStash(new ProfileId(address.channel(), address.profile()), address.peer()));
  }

  static Stubref stubref(PageRequest form) {
    try {
      return Stubref.of(form.required("stubref"));
    } catch (IllegalArgumentException e) {
      throw RequestException.invalid("stubref", String.valueOf(e.getMessage()));
    }
  }

  private void change(
      Routes routes,
      String path,
      String notice,
      BiConsumer<ConversationAddress, PageRequest> change) {
    routes.post(
        "/conversations/:id/" + path,
        visit -> {
          UUID id = visit.pathId("id");
          ConversationAddress address = chats.addressOf(id);
          change.accept(address, visit);
          return PageResponse.done(
              visit.field("simulating") == null
                  ? Links.conversation(id)
                  : SimulatorPage.url(address.channel(), address.profile(), id),
              notice);
        });
  }

  private PageResponse show(PageRequest visit) {
    UUID id = visit.pathId("id");
    UUID before = visit.queryId("before");
    ChatView chat = chats.read(id, before);
    return PageResponse.page(
        new Transcript(
            chat,
            Links.conversation(id),
            before == null,
            profiles.isSandbox(chat.conversation().channel(), chat.conversation().profile())));
  }
}
