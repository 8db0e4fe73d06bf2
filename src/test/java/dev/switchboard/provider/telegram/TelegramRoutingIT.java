package dev.switchboard.provider.telegram;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Updates.ANN;
import static dev.switchboard.harness.Updates.message;
import static dev.switchboard.harness.Updates.numbered;
import static dev.switchboard.harness.Updates.reply;
import static dev.switchboard.harness.Updates.tap;
import static dev.switchboard.harness.Updates.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.Updates;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replies, topics, commands and chats, with the faults that other bots have had in them. */
class TelegramRoutingIT {
  private static final String GROUP = "-4001";
  private static final String FORUM = "-1004001";

  private final TelegramBot bot =
      TelegramBot.create("'commands':true,'chat_routing':true,'bot_username':'@Acme_Bot'");

  private List<String> each(String pointer) {
    return bot.events().stream().map(event -> event.at(pointer)).toList();
  }

  /** One word for each message, so a specific reply's two events count once. */
  private List<String> outcomes() {
    return bot.events().stream()
        .filter(event -> !event.path().matches(".*\\.from\\.[^.]+\\.specificreplyuuid\\..*"))
        .map(
            event ->
                event.has("/route/specificreply_uuid")
                    ? event.at("/route/specificreply_uuid")
                    : event.kind())
        .toList();
  }

  @Test
  void repliesAndTapsAreSpecificRepliesAndLeaveTheNextReply() {
    bot.specificReply(ANN, "70", "approval");
    bot.nextReply(ANN, "SURVEY");
    bot.receive(
        reply(ANN, "Yes", 70),
        tap(
            "q1",
            "no",
            "'message':{'message_id':70,'date':1,'chat':"
                + Updates.chat(ANN)
                + ",'from':{'id':9,'is_bot':true},'reply_markup':{'inline_keyboard':[[{'text':'Yes','callback_data':'yes'}],[{'text':'No,"
                + " thanks','callback_data':'no'}]]}}"),
        tap("q2", "yes", "'message':" + Updates.stub(ANN, 70)),
        reply(ANN, "To another", 71));

    assertThat(outcomes()).containsExactly("approval", "approval", "approval", "nextreply");
    assertThat(bot.routes())
        .contains(
            "cbh P.specificreplyuuid.approval",
            "cbh P.from." + ANN + ".specificreplyuuid.approval");
    assertThat(each("/message/from")).containsOnly(ANN);
    Published tapped = bot.events().get(2);
    assertThat(
            Stream.of("type", "text", "choice/id", "choice/title", "reply_to")
                .map(field -> tapped.at("/message/" + field)))
        .containsExactly("choice", "No, thanks", "no", "No, thanks", "70");
    assertThat(bot.events().get(4).at("/message/choice/id")).isEqualTo("yes");
  }

  @Test
  void aTopicsRootIsNoReplyButAReplyInAnyThreadIs() {
    bot.specificReply(FORUM, "30", "root");
    bot.specificReply(FORUM, "31", "question");
    String inTopic = "'is_topic_message':true,'message_thread_id':30,'text':'Hi',";
    bot.receive(
        message(
            FORUM,
            inTopic
                + "'reply_to_message':{'message_id':30,'forum_topic_created':{'name':'Orders'}}"),
        message(FORUM, inTopic + "'reply_to_message':{'message_id':30}"),
        message(FORUM, inTopic + "'reply_to_message':{'message_id':31}"),
        message(
            FORUM,
            "'message_thread_id':31,'text':'In General','reply_to_message':{'message_id':31}"),
        message(
            FORUM,
            inTopic
                + "'reply_to_message':{'message_id':30},'external_reply':"
                + Updates.stub(FORUM, 31)),
        message(
            FORUM, "'text':'Quoting another chat','external_reply':" + Updates.stub(GROUP, 31)));

    assertThat(outcomes())
        .containsExactly(
            "unsolicited", "unsolicited", "question", "question", "question", "unsolicited");
  }

  @Test
  void allTopicsAreOneConversationAndEachMessageNamesItsOwn() {
    bot.stubSession(FORUM, "TEAM");
    bot.receive(
        message(FORUM, "'is_topic_message':true,'message_thread_id':30,'text':'One'"),
        tap(
            "q",
            "ok",
            "'message':{'message_id':5,'is_topic_message':true,'message_thread_id':44,'chat':"
                + Updates.chat(FORUM)
                + "}"),
        message(FORUM, "'message_thread_id':9,'text':'A chain of replies is no topic'"));

    assertThat(each("/message/thread_id")).containsExactly("30", "44", "");
    assertThat(each("/message/sequence")).containsExactly("1", "2", "3");
    assertThat(each("/message/peer")).containsOnly(FORUM);
    assertThat(each("/message/from")).containsOnly(ANN);
    assertThat(bot.actions()).hasSize(3);
  }

  @Test
  void aMessageIdMeansNothingOutsideItsChat() {
    bot.specificReply(ANN, "5", "hers");
    bot.specificReply(ANN, "0", "scheduled");
    bot.receive(
        Updates.of("message", "5550002", 6, "'text':'His','reply_to_message':{'message_id':5}"),
        Updates.of("message", ANN, 6, "'text':'Hers','reply_to_message':{'message_id':5}"),
        reply(ANN, "To a message without an id", 0));

    assertThat(bot.routes())
        .containsExactlyInAnyOrder(
            "cbh P.from.5550002",
            "cbh P.specificreplyuuid.hers",
            "cbh P.from." + ANN + ".specificreplyuuid.hers",
            "cbh P.from." + ANN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"6123456789", "4503599627370495", "-1009007199254740993"})
  void idsOfAnyWidthStayExact(String chat) {
    bot.stubSession(chat, "WIDE");
    bot.post(
            numbered(
                9_000_000_000L,
                message(chat, "'new_chat_members':[" + Updates.user("7999999999") + "]")))
        .expectReceipt(1, 0, 0);

    assertThat(bot.routes()).containsExactly("evt P.stubsession.WIDE");
    assertThat(each("/message/peer")).containsExactly(chat);
  }

  @Test
  void commandsAreOursWithOrWithoutOurName() {
    bot.receive(
        text(GROUP, "/Status@ACME_bot AB.12 now"),
        text(GROUP, "/start"),
        text(GROUP, "/chat@acme_bot ORDER-1 😀 thanks"),
        text(GROUP, "/status@acme_bot2"),
        message(
            GROUP,
            "'text':'😀"
                + " /status@acme_bot','entities':[{'type':'bot_command','offset':3,'length':16}]"),
        message(GROUP, "'caption':'/status','photo':[{'file_id':'p'}]"));

    String from = "from." + GROUP;
    assertThat(bot.routes())
        .containsExactly(
            "evt P.command.status.target.AB%2E12." + from,
            "evt P.command.start.target.." + from,
            "evt P.command.chat.target.ORDER-1." + from,
            "cbh P." + from,
            "cbh P." + from,
            "cbh P." + from);
    assertThat(bot.actions())
        .extracting(action -> action.at("/message"))
        .containsExactly("😀 thanks");
  }

  @Test
  void withoutAUsernameNoAddressedCommandIsOurs() {
    bot.save("'commands':true");
    bot.receive(text(GROUP, "/stop@some_bot"), text(GROUP, "/stop"));
    assertThat(outcomes()).containsExactly("unsolicited", "command");
  }

  @Test
  void editsAndReactionsRunNoCommandAndAnswerNothing() {
    bot.stubSession(ANN, "ORDER");
    bot.nextReply(ANN, "SURVEY");
    bot.specificReply(ANN, "7", "question");
    String command = "'text':'/reset','reply_to_message':{'message_id':7}";
    String reaction =
        "'message_reaction':{'message_id':7,'date':1,'chat':"
            + Updates.chat(ANN)
            + ",'user':"
            + Updates.user(ANN)
            + ",'old_reaction':[%s],'new_reaction':[%s]}";
    String thumb = "{'type':'emoji','emoji':'👍'}";
    bot.receive(
        Updates.of("message", ANN, 8, command),
        Updates.of("edited_message", ANN, 8, command + ",'edit_date':1790000060"),
        Updates.of("edited_message", ANN, 8, command + ",'edit_date':1790000060"),
        reaction.formatted("", thumb),
        reaction.formatted(thumb, ""),
        text(ANN, "5 stars"));

    assertThat(outcomes())
        .containsExactly(
            "command", "stubsession", "stubsession", "stubsession", "stubsession", "nextreply");
    assertThat(each("/message/type"))
        .containsExactly("text", "edit", "edit", "reaction", "reaction", "text");
    assertThat(each("/message/target_message_id")).containsExactly("", "8", "8", "7", "7", "");
    assertThat(each("/message/reaction/emoji").get(3)).isEqualTo("👍");
    assertThat(each("/message/reaction/removed").subList(3, 5)).containsExactly("false", "true");
  }

  @Test
  void anAlbumKeepsEveryItemAndItsGroupId() {
    bot.stubSession(ANN, "CLAIM");
    bot.receive(
        message(ANN, "'media_group_id':'1357','photo':[{'file_id':'a'}]"),
        message(
            ANN, "'media_group_id':'1357','video':{'file_id':'b'},'caption':'Is this covered?'"),
        message(ANN, "'media_group_id':'1357','photo':[{'file_id':'c'}]"));

    assertThat(each("/message/media_group_id")).containsExactly("1357", "1357", "1357");
    assertThat(each("/message/attachments/0/fileuuid")).doesNotHaveDuplicates().doesNotContain("");
    assertThat(bot.actions())
        .extracting(action -> action.at("/stubref") + ":" + action.at("/message"))
        .containsExactly("CLAIM:", "CLAIM:Is this covered?", "CLAIM:");
  }

  @ParameterizedTest
  @ValueSource(strings = {"to from", "from to", "to", "from"})
  void aGroupThatBecomesASupergroupKeepsItsStubSession(String notices) {
    bot.stubSession(GROUP, "TEAM");
    bot.receive(text(GROUP, "Before"));
    for (String notice : notices.split(" ", -1)) {
      bot.receive(
          notice.equals("to")
              ? message(GROUP, "'migrate_to_chat_id':" + FORUM)
              : message(FORUM, "'migrate_from_chat_id':" + GROUP));
    }
    bot.receive(text(FORUM, "After"));

    assertThat(bot.routes()).hasSizeGreaterThan(2).containsOnly("evt P.stubsession.TEAM");
    assertThat(each("/message/peer")).containsOnly(GROUP);
    assertThat(each("/message/sequence")).doesNotHaveDuplicates();
    assertThat(each("/data/_incoming_telegram_data/chat_id")).endsWith(FORUM);
    assertThat(HTTP.get(bot.conversation(FORUM)).at("/stubsession/stubref")).isEqualTo("TEAM");
  }

  @Test
  void aSupergroupNumbersItsMessagesAnewSoTheGroupsSpecificRepliesEnd() {
    bot.specificReply(GROUP, "2", "in-the-group");
    bot.receive(message(GROUP, "'migrate_to_chat_id':" + FORUM));
    bot.specificReply(GROUP, "3", "in-the-supergroup");
    bot.receive(
        message(FORUM, "'migrate_from_chat_id':" + GROUP),
        reply(FORUM, "To another message 2", 2),
        reply(FORUM, "Yes", 3));

    assertThat(outcomes())
        .containsExactly("unsolicited", "unsolicited", "unsolicited", "in-the-supergroup");
  }

  @Test
  void aSupergroupThatWroteBeforeItsNoticeIsMergedIntoItsGroup() {
    bot.stubSession(GROUP, "TEAM");
    bot.receive(
        text(FORUM, "Early"),
        message(GROUP, "'migrate_to_chat_id':" + FORUM),
        text(FORUM, "After"));

    assertThat(outcomes()).containsExactly("unsolicited", "stubsession", "stubsession");
    assertThat(each("/merged_from")).containsExactly("", FORUM, "");
  }

  @Test
  void businessAndGuestChatsAreNotTheBotsOwnChat() {
    bot.stubSession(ANN, "OWN");
    bot.stubSession("business:c1:" + ANN, "SHOP");
    String business =
        Updates.of("business_message", ANN, 1, "'business_connection_id':'c1','text':'Hi'");
    bot.receive(
        business,
        business.replace("'from':{'id':" + ANN, "'from':{'id':777"),
        Updates.of("guest_message", ANN, 1, "'guest_query_id':'g','text':'Hi'"));

    assertThat(bot.events())
        .extracting(event -> event.kind() + " " + event.at("/message/peer"))
        .containsExactlyInAnyOrder(
            "stubsession business:c1:" + ANN, "notice ", "unsolicited guest:" + ANN);
    assertThat(bot.actions()).extracting(action -> action.at("/stubref")).containsExactly("SHOP");
  }

  @Test
  void aChatThatWritesIsTheSenderAndNotItsFakeUser() {
    bot.receive(message(FORUM, "'sender_chat':{'id':-100777,'title':'News'},'text':'Hi'"));
    assertThat(each("/message/from")).containsExactly("-100777");
    assertThat(each("/message/from_name")).containsExactly("News");
  }

  @Test
  void whatIsOutsideAConversationIsANoticeWhetherKnownOrNot() {
    bot.save("'default_stubref':'INBOX'");
    bot.receive(
        "'my_chat_member':{'chat':" + Updates.chat(ANN) + "}",
        tap("q", "x", "'inline_message_id':'i'"),
        "'flag':true,'mind.reading#':{'thought':'tea'}");

    assertThat(bot.events())
        .extracting(
            event -> event.path().replace(Shared.ROOT + ".telegram.notice." + bot.name(), "N"))
        .containsExactly("N.my_chat_member", "N.callback_query", "N.mind%2Ereading%23");
    assertThat(each("/data/_incoming_telegram_data/telegram_body/thought")).endsWith("tea");
    assertThat(bot.actions()).isEmpty();
  }

  @Test
  void theSpecificContentWinsAndUnknownContentIsStillRouted() {
    bot.stubSession(ANN, "ORDER");
    bot.receive(
        message(
            ANN, "'document':{'file_id':'d'},'animation':{'file_id':'d','file_size':3000000000}"),
        message(
            ANN,
            "'location':{'latitude':1.5,'longitude':2},'venue':{'title':'Depot','location':{'latitude':1.5,'longitude':2}}"),
        message(ANN, "'forward_origin':{'type':'user'},'text':'Look'"),
        message(
            ANN,
            "'rich_message':{'blocks':[{'text':['A ',{'type':'bold','text':'b'}]},{'text':'C'}]}"),
        message(ANN, "'pinned_message':{'text':'Not this'}"),
        message(ANN, "'hologram':{}"));

    assertThat(each("/message/type"))
        .containsExactly("video", "location", "text", "text", "system", "unsupported");
    List<Published> events = bot.events();
    assertThat(events.get(0).at("/message/attachments/0/size")).isEqualTo("3000000000");
    assertThat(events.get(1).at("/message/location/name")).isEqualTo("Depot");
    assertThat(events.get(2).at("/message/forwarded")).isEqualTo("true");
    assertThat(bot.actions())
        .extracting(action -> action.at("/message"))
        .containsExactly("", "", "Look", "A b\nC", "", "");
  }
}
