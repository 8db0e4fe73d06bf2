package dev.switchboard.release;

import static dev.switchboard.harness.Shared.HTTP;

import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramMessages;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.Uploads;
import dev.switchboard.provider.email.Inbox;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/** Sends each platform's message types with every field, and follows their statuses. */
record NotificationExamples(ExampleCalls calls, ExampleRecords records) {
  private static final String ANN = SendingNumber.ANN;

  private static final String SESSION =
      """
      'set_new_with_timeout_hours':1,'set_stubsession_stubref':'ORDER','set_feedback_action':'update',
      'cancel_current_existing_stubsession':false,'set_nextreply_with_timeout_minutes':1,
      'specificreply_uuid':'quote'\
      """;

  private static final String LOCATION =
      "{'latitude':1,'longitude':2,'name':'Depot','address':'Dock Road'}";

  void run() {
    String file = Uploads.upload(HTTP, "a.pdf", "application/pdf", new byte[1]).at("/fileuuid");
    try (SendingNumber number = SendingNumber.create().withOpenWindows(ANN)) {
      whatsAppTypes(number, file);
      whatsAppStatuses(number);
    }
    telegram(file);
    email(file);
  }

  private static String files(String file, String url) {
    return """
    [{'fileuuid':'%s','filename':'a.pdf','content_type':'application/pdf','size':1,'type':'document'},
     {'url':'%s/a.png'}]\
    """
        .formatted(file, url);
  }

  private static String menu(String url) {
    return """
    {'header':'Kettle','image_url':'%s/a.png','document_url':'%s/a.pdf','body':'Which?','footer':'Today',
     'button':'Pick','options':[{'id':'red','title':'Red','description':'Bright'}]}\
    """
        .formatted(url, url);
  }

  private void whatsAppTypes(SendingNumber number, String file) {
    String url = number.meta().url();
    String frame = "'header':'Quote','body':'Approve?','footer':'Today'";
    Map<String, String> types =
        Map.of(
            "text",
            "{'body':'Hello','preview_url':true}",
            "media",
            "{'caption':'Look','files':" + files(file, url) + "}",
            "buttons",
            "{" + frame + ",'buttons':[{'id':'yes','title':'Yes'}]}",
            "list",
            "{"
                + frame
                + ",'action':{'button':'Pick','sections':[{'title':'Friday','rows':[{'id':'am','title':'Morning','description':'Early'}]}]}}",
            "template",
            "{'whatsapp_template_name':'a','whatsapp_template_params_array':['Ann'],'language':'en_GB','components':[{'type':'header'}]}",
            "location",
            LOCATION,
            "location_request",
            "{'body':'Where?'}",
            "contacts",
            "[{'name':{'formatted_name':'Bob'}}]",
            "reaction",
            "{'message_id':'wamid.A','emoji':''}",
            "menu",
            menu(url));
    String fields =
        """
        'whatsapp_profile_name':'%s','message_type':'%s','stubsession':{%s},'enable_lids':true,
        'enable_additional_status_messages':true,
        'params':{'%s':%s,'whatsapp_format':{'convert_from':'markdown'},'whatsapp_agent':{'agent_name':'Acme'},
          'enable_additional_status_messages':true,'enable_lids':true}\
        """;
    new TreeMap<>(types)
        .forEach(
            (type, content) ->
                read(
                    send(
                        "meta_whatsapp",
                        ANN,
                        fields.formatted(number.number().name(), type, SESSION, type, content)),
                    "accepted"));
  }

  private void whatsAppStatuses(SendingNumber number) {
    String text = SendingNumber.text("Hello") + ",'enable_additional_status_messages':true";
    MetaMessages.Message message = number.deliver(ANN, text);
    List.of("sent", "delivered", "read").forEach(status -> number.report(message.status(status)));

    Notified failing = number.send(ANN, text);
    read(failing.id(), "accepted");
    List<MetaMessages.Message> sent = number.meta().messages();
    String errors =
        "'errors':[{'code':131026,'title':'Undeliverable','error_data':{'details':'No account'}}]";
    number.report(sent.get(sent.size() - 1).status("failed", errors));
    read(failing.id(), "failed");

    // Bob has not written, so his message is stashed. He then rejects the interaction request.
    Notified stashed = number.send(SendingNumber.BOB, text);
    read(stashed.id(), "stashed");
    MetaMessages.Message request = number.meta().await(sent.size() + 1).get(sent.size());
    String reject =
        "'context':{'id':'%s'},'type':'button','button':{'payload':'reject','text':'Reject'}";
    number.number().receive(Meta.message(SendingNumber.BOB, reject.formatted(request.id())));
    read(stashed.id(), "rejected");
    records.addOf("whatsapp", number.number().name());
  }

  private void telegram(String file) {
    try (TelegramMessages telegram = new TelegramMessages()) {
      TelegramBot bot = TelegramBot.create(TelegramBot.at(telegram));
      try {
        String url = telegram.url();
        List<String> contents =
            List.of(
                "'text','text':'Hello','parse_mode':'HTML','message_thread_id':0",
                "'media','media':{'caption':'Look','files':" + files(file, url) + "}",
                "'media','media':{'fileuuid':'" + file + "','filename':'a.pdf','type':'document'}",
                "'media','media':{'url':'" + url + "/a.png'}",
                "'location','location':" + LOCATION,
                "'location','location':{'latitude':1,'longitude':2,'title':'Depot'}",
                "'contact','contact':{'phone_number':'+15550000001','first_name':'Bob','last_name':'Lee','vcard':'BEGIN:VCARD'}",
                "'menu','menu':" + menu(url));
        String fields =
            "'bot_name':'" + bot.name() + "','stubsession':{" + SESSION + "},'message_type':";
        contents.forEach(content -> read(send("telegram", Updates.ANN, fields + content), "sent"));
        records.addOf("telegram", bot.name());

        // A long wait keeps the message queued with its error while the example reads it.
        telegram.refuse("1", TelegramMessages.error(429, "Too Many Requests", "'retry_after':600"));
        calls
            .api("GET", "/notifications/{id}", send("telegram", "1", fields + contents.get(0)))
            .once(view -> view.hasNonNull("error"))
            .expect(200);
        HTTP.delete(bot.conversation("1")).expect(204);

        // A refused token pauses the profile, which then shows all the fields of its sending.
        telegram.refuse("2", TelegramMessages.error(401, "Unauthorized"));
        read(send("telegram", "2", fields + contents.get(0)), "queued");
        calls
            .api("GET", "/profiles/telegram/{name}", bot.name())
            .once(profile -> profile.at("/sending").hasNonNull("paused_until"))
            .expect(200);
        HTTP.delete(bot.conversation("2")).expect(204);
      } finally {
        bot.delete();
      }
    }
  }

  private void email(String file) {
    Inbox inbox = Inbox.create("'sandbox':true");
    String thread = inbox.receive(Inbox.mail("Hello")).at("/message/peer");
    String fields =
        """
        'mailbox_name':'%s','from_name':'Acme','subject':'Order','message':'Hello','html':'<p>Hello',
        'cc':['bob@example.com'],'bcc':['cy@example.com'],'stubsession':{%s,'sessionuuid':'%s'},
        'attachments':[{'fileuuid':'%s','filename':'a.pdf','content_type':'application/pdf','size':1}]\
        """
            .formatted(inbox.name(), SESSION, thread, file);
    read(send("email", "ann@example.com", fields), "sent");
    records.addOf("email", inbox.name());
  }

  private String send(String platform, String to, String fields) {
    String request =
        """
        {'stubref':'ORDER','priority':1,'data':{'mine':1},'enable_lids':true,
         'send_to':{'mine':{'type':'raw','value':['%s'],'platform':'%s'}},'platforms':{'%s':{%s}}}\
        """;
    return calls
        .api("POST", "/notifications")
        .header("Idempotency-Key", UUID.randomUUID().toString())
        .body(request.formatted(to, platform, platform, fields))
        .expect(202)
        .at("/notifications/0/id");
  }

  private void read(String id, String status) {
    calls
        .api("GET", "/notifications/{id}", id)
        .once(view -> view.path("status").asText().equals(status))
        .expect(200);
  }
}
