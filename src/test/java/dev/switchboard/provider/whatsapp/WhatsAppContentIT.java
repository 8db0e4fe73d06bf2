package dev.switchboard.provider.whatsapp;

import static dev.switchboard.harness.Meta.list;
import static dev.switchboard.harness.Meta.message;
import static dev.switchboard.harness.Meta.status;
import static dev.switchboard.harness.Meta.text;
import static dev.switchboard.harness.Shared.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.platform.json.Json;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every kind of thing that Meta posts, and what it becomes. */
class WhatsAppContentIT {
  private static final String ANN = "27820000001";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'type':'text','text':{'body':' hi '},'referral':{'source_type':'ad'} | {'type':'text','text':' hi '}
          'type':'image','image':{'id':'1','mime_type':'image/png','caption':'a cat'} | {'type':'image','text':'a cat'}
          'type':'video','video':{'id':'1'} | {'type':'video','text':null}
          'type':'audio','audio':{'id':'1','voice':true} | {'type':'audio','text':null}
          'type':'sticker','sticker':{'id':'1','animated':true} | {'type':'sticker','text':null}
          'type':'document','document':{'id':'1','caption':'the bill'} | {'type':'document','text':'the bill'}
          'type':'location','location':{'latitude':-26.2,'longitude':28.04,'name':'Depot'} | {'type':'location','text':null,'location':{'latitude':-26.2,'longitude':28.04,'name':'Depot'}}
          'type':'contacts','contacts':[{'vcard':'BEGIN:VCARD'}] | {'type':'contact','text':null}
          'type':'button','button':{'payload':'stop','text':'Stop'} | {'type':'choice','text':'Stop','choice':{'id':'stop','title':'Stop'}}
          'type':'interactive','interactive':{'type':'list_reply','list_reply':{'id':'r2','title':'Tuesday'}} | {'type':'choice','text':'Tuesday','choice':{'id':'r2','title':'Tuesday'}}
          'type':'interactive','interactive':{'type':'nfm_reply','nfm_reply':{'body':'Sent','response_json':'{}'}} | {'type':'form','text':'Sent'}
          'type':'interactive','interactive':{'type':'call_permission_reply','call_permission_reply':{'response':'accept','response_source':'user_action'}} | {'type':'choice','choice':{'id':'accept'}}
          'type':'interactive','interactive':{'type':'call_permission_reply','call_permission_reply':{'response':'accept','response_source':'automatic'}} | {'type':'system'}
          'type':'interactive','interactive':{'type':'telepathy_reply'} | {'type':'unsupported'}
          'type':'interactive','interactive':{'type':'product','action':{'product_retailer_id':'kettle'}} | {'type':'order','text':null}
          'type':'order','order':{'text':'Two please','product_items':[]} | {'type':'order','text':'Two please'}
          'type':'reaction','reaction':{'message_id':'wamid.a','emoji':'👍'} | {'type':'reaction','reaction':{'emoji':'👍','removed':false},'target_message_id':'wamid.a'}
          'type':'reaction','reaction':{'message_id':'wamid.a'} | {'type':'reaction','reaction':{'removed':true}}
          'type':'reaction','reaction':{'message_id':'wamid.a','emoji':''} | {'type':'reaction','reaction':{'removed':true}}
          'type':'edit','edit':{'original_message_id':'wamid.a','message':{'type':'text','text':{'body':'fixed'}}} | {'type':'edit','text':'fixed','target_message_id':'wamid.a'}
          'type':'revoke','revoke':{'original_message_id':'wamid.a'} | {'type':'revoke','target_message_id':'wamid.a'}
          'type':'system','system':{'type':'customer_identity_changed','body':'New phone'} | {'type':'system','text':'New phone'}
          'type':'request_welcome' | {'type':'system','text':null}
          'type':'unsupported','errors':[{'code':131060,'title':'Unavailable'}] | {'type':'unsupported','from':'27820000001','error':{'code':131060,'title':'Unavailable'}}
          'type':'unknown','errors':[{'code':131051,'details':'old form'}] | {'type':'unsupported','error':{'code':131051,'details':'old form'}}
          'type':'scent','scent':{'of':'rain'} | {'type':'unsupported','text':null}
          """)
  void eachMessageTypeHasItsWords(String content, String expected) {
    WhatsAppNumber number = WhatsAppNumber.create("'default_stubref':'STUB'");
    String sent = message(ANN, content);
    number.receive(sent);

    Published event = number.onlyEvent();
    Json.read(Http.json(expected))
        .forEachEntry(
            (field, value) -> assertThat(event.message().get(field)).as(field).isEqualTo(value));
    assertThat(event.value().at("/data/_incoming_whatsapp_data/whatsapp_body"))
        .isEqualTo(Json.read(Http.json(sent)));
    assertThat(number.actions().get(0).value().get("message").textValue())
        .isEqualTo(event.message().path("text").asText(""));
  }

  @Test
  void anAttachmentIsDescribedWithNullForWhatMetaHasNotTold() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.receive(
        message(
            ANN,
            "'type':'document','document':{'id':'7','filename':'bill.pdf','mime_type':'application/pdf'}"));

    JsonNode attachment = number.onlyEvent().message().at("/attachments/0");
    String fileuuid = UUID.fromString(attachment.path("fileuuid").asText()).toString();
    assertThat(attachment)
        .isEqualTo(
            Json.read(
                Http.json(
                    "{'fileuuid':'"
                        + fileuuid
                        + "','filename':'bill.pdf','content_type':'application/pdf','size':null}")));
  }

  @Test
  void everyItemAtEveryLevelOfABatchIsPublishedWithItsOwnContact() {
    WhatsAppNumber number = WhatsAppNumber.create();
    String contacts =
        "'contacts':[{'wa_id':'27820000002','profile':{'name':'Bo'}},{'wa_id':'"
            + ANN
            + "','profile':{'name':'Ann'}}],";
    String first =
        Meta.change(
            number.numberId(),
            contacts
                + list("messages", text(ANN, "a"), text("27820000002", "b"))
                + ","
                + list("statuses", status("wamid.elsewhere", "read", ANN)));
    String second =
        Meta.change(
            number.numberId(),
            list("statuses", status("wamid.1", "sent", ANN), status("wamid.2", "sent", ANN)));

    number
        .post(
            Meta.envelope(
                Meta.entry(first, second),
                Meta.entry(
                    Meta.change(number.numberId(), list("messages", text("27820000003", "c"))))))
        .expectReceipt(6, 0, 0);

    assertThat(number.events())
        .extracting(
            event ->
                event.at("/message/from_name")
                    + ":"
                    + event.at("/message/text")
                    + event.at("/status/provider_message_id"))
        .containsExactlyInAnyOrder(
            "Ann:a", "Bo:b", "null:c", ":wamid.elsewhere", ":wamid.1", ":wamid.2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{'forwarded':true}", "{'frequently_forwarded':true}"})
  void aForwardIsNoReply(String context) {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.receive(message(ANN, "'context':" + context + ",'type':'audio','audio':{'id':'1'}"));

    Published event = number.onlyEvent();
    assertThat(event.has("/message/reply_to")).isFalse();
    assertThat(event.at("/message/forwarded")).isEqualTo("true");
  }

  @Test
  void aPlaceholderDoesNotHideTheReadableMessageUnderItsId() {
    WhatsAppNumber number = WhatsAppNumber.create();
    String placeholder =
        "{'from':'" + ANN + "','id':'wamid.same','type':'unsupported','errors':[{'code':131060}]}";
    number.receive(placeholder);
    number
        .postValue(
            list(
                "messages",
                placeholder,
                "{'from':'" + ANN + "','id':'wamid.same','type':'text','text':{'body':'here'}}"))
        .expectReceipt(1, 1, 0);

    assertThat(number.events())
        .extracting(event -> event.at("/message/type"))
        .containsExactly("unsupported", "text");
  }

  @Test
  void anErrorBesideTheMessagesIsNeverLost() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number
        .postValue(
            list("messages", message(ANN, "'type':'interactive'")) + ",'errors':[{'code':1}]")
        .expectReceipt(1, 0, 0);
    number
        .postValue(list("messages", text(ANN, "fine")) + ",'errors':[{'code':2}]")
        .expectReceipt(2, 0, 0);
    number.postValue("'errors':[{'code':3}]").expectReceipt(1, 0, 0);

    assertThat(number.events())
        .extracting(
            event ->
                event.kind()
                    + event.at("/message/error/code")
                    + event.at("/data/_incoming_whatsapp_data/whatsapp_body/errors/0/code"))
        .containsExactlyInAnyOrder("unsolicited1", "unsolicited", "notice2", "notice3");
  }

  @Test
  void statusesOfOthersMessagesArePublishedOnceEachAsTheyArrive() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.nextReply(ANN, "NEXT");
    String failed =
        "{'id':'wamid.b','status':'failed','recipient_id':'"
            + ANN
            + "','errors':[{'code':131026,'title':'Undeliverable','error_data':{'details':'No"
            + " account'}}]}";

    number
        .postValue(
            "'contacts':[{'wa_id':'"
                + ANN
                + "'}],"
                + list(
                    "statuses",
                    status("wamid.a", "delivered", ANN),
                    status("wamid.a", "sent", ANN),
                    status("wamid.a", "sent", ANN),
                    failed))
        .expectReceipt(3, 1, 0);

    String prefix = ROOT + ".whatsapp.status." + number.name();
    List<Published> events = number.events();
    assertThat(events)
        .extracting(Published::path)
        .containsExactly(
            prefix + ".delivered.to." + ANN,
            prefix + ".sent.to." + ANN,
            prefix + ".failed.to." + ANN);
    assertThat(events)
        .allMatch(
            event ->
                event.kind().equals("status")
                    && !event.has("/message")
                    && event.key().equals("whatsapp:" + number.name() + ":" + ANN));
    assertThat(events.get(2).value().get("status"))
        .isEqualTo(
            Json.read(
                Http.json(
                    "{'value':'failed','provider_message_id':'wamid.b','notification_id':null,'error':{'code':131026,'title':'Undeliverable','details':'No"
                        + " account'}}")));
    assertThat(number.actions()).isEmpty();
    assertThat(number.http().get(number.conversation(ANN)).at("/nextreply/stubref"))
        .isEqualTo("NEXT");
  }

  @Test
  void eachParticipantOfAGroupHasTheirOwnStatus() {
    WhatsAppNumber number = WhatsAppNumber.create();
    String read =
        "{'id':'wamid.a','status':'read','recipient_type':'group','recipient_id':'1203@g.us','recipient_participant_id':'%s'}";
    number
        .postValue(
            list(
                "statuses",
                read.replace("%s", ANN),
                read.replace("%s", "27820000002"),
                read.replace("%s", ANN)))
        .expectReceipt(2, 1, 0);
    assertThat(number.events())
        .hasSize(2)
        .allMatch(event -> event.path().endsWith(".read.to.1203@g%2Eus"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          account_update     | account_update     | {'event':'VERIFIED_ACCOUNT'}
          calls              | calls              | {'statuses':[{'id':'wacid.1','status':'RINGING','recipient_id':'27820000001'}]}
          smb_message_echoes | smb_message_echoes | {'message_echoes':[{'from':'15550000001','to':'27820000001','id':'wamid.e','type':'text'}]}
          history            | history            | {'messages':[{'from':'27820000001','id':'wamid.h','type':'text','text':{'body':'old'}}]}
          not.yet*invented   | not%2Eyet%2Ainvented | [1,2]
          """)
  void anythingOutsideAConversationIsANotice(String field, String segment, String value) {
    WhatsAppNumber number = WhatsAppNumber.create("'default_stubref':'STUB'");
    String body = Meta.envelope(Meta.entry("{'field':'" + field + "','value':" + value + "}"));
    number.post(body).expectReceipt(1, 0, 0);
    number.post(body).expectReceipt(0, 1, 0);

    Published notice = number.onlyEvent();
    assertThat(List.of(notice.topic(), notice.key(), notice.kind(), notice.path()))
        .containsExactly(
            "heimdall.evt",
            "whatsapp:" + number.name(),
            "notice",
            ROOT + ".whatsapp.notice." + number.name() + "." + segment);
    assertThat(notice.value().at("/data/_incoming_whatsapp_data/whatsapp_body"))
        .isEqualTo(Json.read(Http.json(value)));
    assertThat(number.actions()).isEmpty();
  }

  @Test
  void equalNoticesAtDifferentTimesAreBothPublished() {
    WhatsAppNumber number = WhatsAppNumber.create();
    for (int time : new int[] {1, 2}) {
      number
          .post(
              Meta.envelope(
                  "{'id':'9','time':"
                      + time
                      + ",'changes':[{'field':'account_update','value':{'event':'FLAGGED'}}]}"))
          .expectReceipt(1, 0, 0);
    }
    assertThat(number.events()).hasSize(2);
  }
}
