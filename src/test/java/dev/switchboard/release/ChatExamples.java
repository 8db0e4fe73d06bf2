package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.WhatsAppNumber;
import java.net.http.HttpRequest;
import java.util.List;

/** Posts WhatsApp and Telegram messages of each route kind and each type. */
record ChatExamples(ExampleCalls calls, ExampleRecords records) {
  private static final String ANN = SendingNumber.ANN;
  private static final String WHATSAPP = "/webhooks/whatsapp/{profile}";
  private static final String TELEGRAM = "/webhooks/telegram/{profile}";
  private static final String COMMANDS = "'commands':true,'chat_routing':true";

  private static final List<String> WHATSAPP_CONTENT =
      List.of(
          "'type':'text','text':{'body':'/help me'}",
          "'type':'text','text':{'body':'/chat ORDER Hello'}",
          "'type':'text','text':{'body':'Yes'},'context':{'id':'77'}",
          "'type':'text','text':{'body':'For the nextreply'}",
          "'type':'text','text':{'body':'Look'},'context':{'id':'1','forwarded':true}",
          "'type':'image','image':{'id':'1','mime_type':'image/png','caption':'Look'}",
          "'type':'audio','audio':{'id':'1'}",
          "'type':'video','video':{'id':'1'}",
          "'type':'sticker','sticker':{'id':'1'}",
          "'type':'document','document':{'id':'1','filename':'a.pdf'}",
          "'type':'location','location':{'latitude':1,'longitude':2,'name':'Depot','address':'Dock"
              + " Road'}",
          "'type':'contacts','contacts':[{'name':{'formatted_name':'Bob'}}]",
          "'type':'button','button':{'payload':'yes','text':'Yes'}",
          "'type':'interactive','interactive':{'type':'nfm_reply','nfm_reply':{'body':'Sent'}}",
          "'type':'order','order':{'text':'Two'}",
          "'type':'reaction','reaction':{'message_id':'1','emoji':'x'}",
          "'type':'edit','edit':{'original_message_id':'1','message':{'type':'text','text':{'body':'No'}}}",
          "'type':'revoke','revoke':{'original_message_id':'1'}",
          "'type':'request_welcome'",
          "'type':'unsupported','errors':[{'code':131051,'title':'Unknown','error_data':{'details':'A"
              + " poll'}}]");

  private static final List<String> TELEGRAM_CONTENT =
      List.of(
          "'text':'/help me'",
          "'text':'/chat ORDER Hello'",
          "'text':'Yes','reply_to_message':" + Updates.stub(Updates.ANN, 77),
          "'text':'For the nextreply'",
          "'text':'Look','is_topic_message':true,'message_thread_id':5,'forward_origin':{'type':'hidden_user'}",
          "'photo':[{'file_id':'1','width':1,'height':1,'file_size':1}],'media_group_id':'1'",
          "'venue':{'location':{'latitude':1,'longitude':2},'title':'Depot','address':'Dock"
              + " Road'}");

  void run() {
    whatsApp();
    telegram();
  }

  private void whatsApp() {
    WhatsAppNumber number = WhatsAppNumber.create(COMMANDS);
    post(number, Meta.list("messages", Meta.text(ANN, "Unsolicited")));
    number.save(COMMANDS, "'default_stubref':'DESK'");
    post(number, Meta.list("messages", Meta.text(ANN, "For the default stub")));
    ConversationExamples conversation =
        new ConversationExamples(calls, "whatsapp", number.name(), ANN);
    conversation.setRecords();
    WHATSAPP_CONTENT.forEach(
        content -> post(number, Meta.list("messages", Meta.message(ANN, content))));
    // The second message shows that the user id is Ann's, which merges two conversations.
    String user = "'from_user_id':'ZA.1234567890','type':'text','text':{'body':'Hi'}";
    post(number, Meta.list("messages", Meta.anonymous(user)));
    post(number, Meta.list("messages", Meta.message(ANN, user)));
    post(number, Meta.list("statuses", Meta.status("1", "delivered", ANN)));
    number
        .post(Meta.envelope(Meta.entry("{'field':'account_update','value':{'event':'VERIFIED'}}")))
        .expect(200);
    number.post("{unreadable").expect(200);
    HttpRequest.Builder forged = number.request(new byte[1]).setHeader("X-Hub-Signature-256", "no");
    calls.of(WHATSAPP, forged).expect(401);

    records.addOf("whatsapp", number.name());
    LogExamples log = new LogExamples(calls, "whatsapp", number.name());
    log.readAll();
    log.eraseParked();
    conversation.erase();

    String late = Shared.uniqueName("interface");
    String change = Meta.change(late, Meta.list("messages", Meta.text(ANN, "Early")));
    number.post(Meta.envelope(Meta.entry(change))).expect(200);
    new WhatsAppNumber(number.http(), number.kafka(), late, late, number.secret()).save();
    log.retryParked();
  }

  private void post(WhatsAppNumber number, String members) {
    calls.of(WHATSAPP, number.request(number.bodyWith(members))).expect(200);
  }

  private void telegram() {
    String chat = Updates.ANN;
    TelegramBot bot = TelegramBot.create(COMMANDS);
    post(bot, Updates.text(chat, "Unsolicited"));
    bot.save(COMMANDS, "'default_stubref':'DESK'");
    post(bot, Updates.text(chat, "For the default stub"));
    new ConversationExamples(calls, "telegram", bot.name(), chat).setRecords();
    TELEGRAM_CONTENT.forEach(content -> post(bot, Updates.message(chat, content)));
    post(bot, Updates.tap("1", "yes", "'message':" + Updates.stub(chat, 1)));
    post(bot, Updates.of("edited_message", chat, 1, "'text':'No'"));
    post(bot, "'poll':{'id':'1'}");
    HttpRequest.Builder forged =
        bot.request(new byte[1]).setHeader("X-Telegram-Bot-Api-Secret-Token", "no");
    calls.of(TELEGRAM, forged).expect(401);

    records.addOf("telegram", bot.name());
    new LogExamples(calls, "telegram", bot.name()).readAll();
  }

  private void post(TelegramBot bot, String update) {
    byte[] body = Http.json(Updates.numbered(update)).getBytes(UTF_8);
    calls.of(TELEGRAM, bot.request(body)).expect(200);
  }
}
