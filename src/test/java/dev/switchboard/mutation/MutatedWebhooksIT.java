package dev.switchboard.mutation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.channel.IntakeResult;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.Inbox;
import dev.switchboard.provider.email.Letter;
import dev.switchboard.provider.email.PostedForm;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Damaged but authentic requests. Each gets a 200 in good time, is published or parked with its
 * bytes, and is a duplicate the second time. The profiles have no tokens, so they call nobody.
 */
class MutatedWebhooksIT {
  /** Each case replaces this placeholder with a text of its own. */
  private static final String MARK = "MARK";

  private static final String ANN = "27820000001";

  private static final List<String> WHATSAPP =
      Stream.concat(
              Stream.of(
                      "'type':'text','text':{'body':'/chat ORDER"
                          + " MARK'},'context':{'from':'1','id':'wamid.HBgLMjc4MjAwMDAwMDEVAgARGBI5QTNDQTVCM0Q0Q0Q2RTY3RTcA'}",
                      "'from_user_id':'ZA.123','type':'image','image':{'id':'1','mime_type':'image/png','caption':'MARK'}",
                      "'group_id':'g1','type':'document','document':{'id':'1','filename':'MARK.pdf'}",
                      "'type':'location','location':{'latitude':1.5,'longitude':-2,'name':'MARK','address':'a'}",
                      "'type':'contacts','contacts':[{'name':{'formatted_name':'MARK'},'phones':[{'phone':'+1','wa_id':'1'}]}]",
                      "'type':'interactive','interactive':{'type':'button_reply','button_reply':{'id':'allow','title':'MARK'}}",
                      "'type':'interactive','interactive':{'type':'nfm_reply','nfm_reply':{'body':'MARK','response_json':'{}'}}",
                      "'type':'button','button':{'payload':'p','text':'MARK'}",
                      "'type':'order','order':{'catalog_id':'1','text':'MARK','product_items':[{'product_retailer_id':'a','quantity':1}]}",
                      "'type':'reaction','reaction':{'message_id':'wamid.a','emoji':'MARK'}",
                      "'type':'edit','edit':{'original_message_id':'wamid.a','message':{'type':'text','text':{'body':'MARK'}}}",
                      "'type':'system','system':{'type':'user_changed_number','body':'MARK','wa_id':'27820000002'}")
                  .map(
                      members ->
                          "'contacts':[{'profile':{'name':'Ann'},'wa_id':'%s'}],'messages':[{'id':'wamid.SERIAL','timestamp':'1790000000','from':'%1$s',%s}]"
                              .formatted(ANN, members)),
              Stream.of(
                  "'statuses':[{'id':'wamid.SERIAL','status':'failed','timestamp':'1790000000','recipient_id':'"
                      + ANN
                      + "','biz_opaque_callback_data':'a','errors':[{'code':131047,'title':'MARK'}]}]"))
          .toList();

  private static final List<String> TELEGRAM =
      List.of(
          Updates.message(
              Updates.ANN,
              "'text':'/start@bot"
                  + " MARK','entities':[{'type':'bot_command','offset':0,'length':10}]"),
          Updates.reply("-100", "MARK", 7),
          Updates.message(
              Updates.ANN,
              "'caption':'MARK','photo':[{'file_id':'a','width':1,'height':1,'file_size':9},{'file_id':'b','width':9,'height':9}]"),
          Updates.message(
              "-100",
              "'message_thread_id':4,'is_topic_message':true,'document':{'file_id':'a','file_name':'MARK','mime_type':'a/b'}"),
          Updates.message(
              Updates.ANN,
              "'location':{'latitude':1.5,'longitude':2},'venue':{'title':'MARK','address':'a'}"),
          Updates.message(Updates.ANN, "'contact':{'phone_number':'+1','first_name':'MARK'}"),
          Updates.message("-7", "'migrate_to_chat_id':-1007,'note':'MARK'"),
          Updates.of("edited_message", Updates.ANN, 7, "'edit_date':1790000001,'text':'MARK'"),
          Updates.of(
              "message_reaction",
              Updates.ANN,
              7,
              "'old_reaction':[],'new_reaction':[{'type':'emoji','emoji':'MARK'}]"),
          Updates.tap("SERIAL", MARK, "'message':" + Updates.stub(Updates.ANN, 7)),
          "'inline_query':{'id':'1','from':" + Updates.user(Updates.ANN) + ",'query':'MARK'}");

  @SuppressWarnings("StringConcatToTextBlock") // Mail ends its lines with CRLF.
  private static final List<String> MAILS =
      List.of(
          Inbox.mail(
              "MARK=20caf=E9\r\n\r\nOn Monday, Shop <help@shop.example> wrote:\r\n> Well?",
              "Content-Type: text/plain; charset=latin1; format=flowed",
              "Content-Transfer-Encoding: quoted-printable",
              "Subject: =?utf-8?B?R3LDvMOfZQ==?=",
              "References: <a@b> <c@d>",
              "Cc: \"A, B\" <a@b>, list: c@d;",
              "Date: Mon, 4 May 2026 12:00 EST",
              "Message-ID: <SERIAL@example.com>"),
          Inbox.mail(
              "<div>MARK<table><tr><td>a</td></tr></table></div><div"
                  + " class=gmail_quote><blockquote>Well?</blockquote></div>",
              "Content-Type: text/html",
              "Message-ID: <SERIAL@example.com>"),
          Inbox.mail(
              "--outer\r\n\r\n"
                  + "MARK\r\n"
                  + "--outer\r\n"
                  + "Content-Type: message/delivery-status\r\n\r\n"
                  + "Final-Recipient: rfc822; a@b\r\n"
                  + "Action: failed\r\n"
                  + "Status: 5.1.1\r\n"
                  + "--outer\r\n"
                  + "Content-Type: message/rfc822\r\n\r\n"
                  + "Message-ID: <a@b>\r\n\r\n"
                  + "Hello\r\n"
                  + "--outer--\r\n",
              "From: MAILER-DAEMON@example.com",
              "Content-Type: multipart/report; report-type=delivery-status; boundary=outer",
              "Message-ID: <SERIAL@example.com>"));

  private final List<String> marksToFind = new ArrayList<>();
  private final List<String> failures = new ArrayList<>();
  private int accepted;
  private int parked;

  private static String numbered(String sample, int serial) {
    return sample.replace(MARK, mark(serial)).replace("SERIAL", Integer.toString(serial));
  }

  private static String mark(int serial) {
    return "mark" + serial + "z";
  }

  @Test
  void whatsApp() {
    WhatsAppNumber number = WhatsAppNumber.create("'commands':true", "'chat_routing':true");
    for (int i = 0; i < Mutator.CASES; i++) {
      Mutator mutator = new Mutator("whatsapp" + i);
      byte[] body =
          mutator.json(numbered(new String(number.bodyWith(mutator.oneOf(WHATSAPP)), UTF_8), i));
      post(number.request(body), body, mark(i));
    }
    expectNothingLost(number.name());
  }

  @Test
  void aDamagedWhatsAppEntryNeverHoldsUpItsNeighbour() {
    WhatsAppNumber number = WhatsAppNumber.create();
    for (int i = 0; i < Mutator.CASES; i++) {
      Mutator mutator = new Mutator("neighbour" + i);
      String damaged =
          mutator.structure(
              numbered(
                  Http.json(Meta.entry(Meta.change(number.numberId(), mutator.oneOf(WHATSAPP)))),
                  i));
      String sound =
          Http.json(
              Meta.entry(
                  Meta.change(
                      number.numberId(),
                      Meta.list("messages", Meta.text("27830000001", "sound " + i)))));
      byte[] body = ("{\"entry\":[" + damaged + "," + sound + "]}").getBytes(UTF_8);
      post(number.request(body), body, mark(i));
    }
    expectNothingLost(number.name());
    assertThat(
            number.events().stream()
                .map(event -> event.at("/message/text"))
                .filter(text -> text.startsWith("sound ")))
        .containsExactlyElementsOf(
            IntStream.range(0, Mutator.CASES).mapToObj(i -> "sound " + i).toList());
  }

  @Test
  void telegram() {
    TelegramBot bot = TelegramBot.create("'commands':true", "'bot_username':'bot'");
    for (int i = 0; i < Mutator.CASES; i++) {
      Mutator mutator = new Mutator("telegram" + i);
      byte[] body =
          mutator.json(numbered(Http.json(Updates.numbered(i + 1, mutator.oneOf(TELEGRAM))), i));
      post(bot.request(body), body, mark(i));
    }
    expectNothingLost(bot.name());
  }

  @Test
  void mailInEveryProvidersForm() throws IOException {
    Inbox inbox = Inbox.create();
    for (int i = 0; i < 2 * Mutator.CASES; i++) {
      Mutator mutator = new Mutator("mail" + i);
      Letter.Mode mode = mutator.oneOf(List.of(Letter.Mode.values()));
      byte[] letter =
          new Letter(mark(i) + "@example.com", Inbox.ADDRESS, Uploads.noise(60)).as(mode);
      String route = i % 3 == 0 ? "raw" : mode.route;
      byte[] body;
      if (i % 3 == 0) {
        body = mutator.bytes(numbered(mutator.oneOf(MAILS), i).getBytes(UTF_8));
      } else if (route.startsWith("mailgun")) {
        // The proof is in the body, and must stay whole.
        int proof =
            new String(letter, ISO_8859_1)
                .lastIndexOf(
                    mode == Letter.Mode.MAILGUN_RAW
                        ? "&timestamp="
                        : "\r\n--"
                            + PostedForm.BOUNDARY
                            + "\r\nContent-Disposition: form-data; name=\"message-headers\"");
        body =
            mode == Letter.Mode.MAILGUN_RAW
                ? join(
                    mutator.bytes(Arrays.copyOf(letter, proof)),
                    Arrays.copyOfRange(letter, proof, letter.length))
                : join(
                    Arrays.copyOf(letter, proof + 80),
                    mutator.bytes(Arrays.copyOfRange(letter, proof + 80, letter.length)));
      } else {
        body =
            route.equals("postmark")
                ? mutator.json(new String(letter, UTF_8))
                : mutator.bytes(letter);
      }
      post(
          inbox.request(route, Inbox.SECRET, HttpRequest.BodyPublishers.ofByteArray(body)),
          body,
          mark(i));
    }
    expectNothingLost(inbox.name());
  }

  private static byte[] join(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }

  private void post(HttpRequest.Builder request, byte[] body, String mark) {
    Http.Answer first = Http.send(request.timeout(Duration.ofSeconds(20)));
    if (first.status() != 200) {
      failures.add(first.text() + " for " + Mutator.show(body));
      return;
    }
    IntakeResult receipt = Json.read(first.text(), IntakeResult.class);
    accepted += receipt.accepted();
    parked += receipt.parked();
    if (receipt.duplicates() == 0 && new String(body, ISO_8859_1).contains(mark)) {
      marksToFind.add(mark);
    }
    IntakeResult again = Json.read(Http.send(request).expect(200).text(), IntakeResult.class);
    if (!again.equals(
        new IntakeResult(0, receipt.accepted() + receipt.duplicates() + receipt.parked(), 0))) {
      failures.add(receipt + ", then " + again + " for " + Mutator.show(body));
    }
  }

  private void expectNothingLost(String profile) {
    assertThat(failures).isEmpty();
    assertThat(List.of(accepted, parked)).as("both outcomes occur").allMatch(count -> count > 0);
    Postgres postgres = Shared.NODE.postgres();
    String log = " from message_log where profile = '" + profile + "'";
    String stored =
        String.join(
            "\n",
            postgres.column(
                "select encode(coalesce(retry_input, '') || raw || coalesce((select"
                    + " string_agg(bytes, '' order by position) from file_chunk where file_id ="
                    + " raw_file), ''), 'escape')"
                    + log));
    assertThat(marksToFind)
        .isNotEmpty()
        .filteredOn(mark -> !stored.contains(mark))
        .as("words that the log lacks")
        .isEmpty();
    assertThat(
            postgres.column(
                "select parked_reason || ' ' || left(encode(raw, 'escape'), 1500)"
                    + log
                    + " and parked_reason is not null"))
        .hasSize(parked)
        .filteredOn(
            reason ->
                reason.startsWith("Switchboard failed")
                    || reason.startsWith("The item could not be stored"))
        .as("parked for a fault of Switchboard's own")
        .isEmpty();
    Set<String> published =
        Shared.KAFKA.settled(record -> !record.isAction()).stream()
            .map(record -> record.at("/id"))
            .collect(Collectors.toSet());
    assertThat(postgres.column("select id" + log + " and parked_reason is null"))
        .hasSize(accepted)
        .allMatch(id -> published.contains(Ids.recordOf(UUID.fromString(id), 0).toString()));
  }
}
