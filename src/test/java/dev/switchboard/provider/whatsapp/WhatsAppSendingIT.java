package dev.switchboard.provider.whatsapp;

import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.SendingNumber.BOB;
import static dev.switchboard.harness.SendingNumber.text;
import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.Uploads;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class WhatsAppSendingIT {
  private final SendingNumber wa =
      SendingNumber.create("'business_account_id':'900'").withOpenWindows(ANN, BOB);

  @AfterEach
  void close() {
    wa.close();
  }

  @Test
  void dataEmojiMarkdownAndTheAgentsNameAreWrittenIn() {
    String fields =
        "'message_type':'text','params':{'text':{'body':'**Hi** {{name}}"
            + " {emoji:star}'},'whatsapp_format':{'convert_from':'markdown'},'whatsapp_agent':{'agent_name':'Shop'}}";
    MetaMessages.Message sent =
        wa.deliver(
            "~~people[0]",
            fields,
            "'data':{'name':'{{people}}','people':['" + ANN + "']}",
            "'enable_lids':true");

    assertThat(sent.to()).isEqualTo(ANN);
    assertThat(sent.textOrTemplate()).startsWith("*Shop*\n*Hi* {{people}} ⭐");
    assertThat(wa.deliver(ANN, text("{{name}} **as is**")).textOrTemplate())
        .isEqualTo("{{name}} **as is**");
  }

  @Test
  void eachOfAListGetsOneAndALongTextComesInOrderedParts() {
    String body =
        IntStream.range(0, 1_500).mapToObj(i -> "word" + i).collect(Collectors.joining(" "));
    JsonNode queued =
        HTTP.post(
                "/notifications",
                wa.request("['" + ANN + "','+" + BOB + "','00" + ANN + "']", text(body)))
            .expect(202)
            .json()
            .path("notifications");
    queued.forEach(receipt -> new Notified(HTTP, receipt).await("accepted"));

    assertThat(queued.findValuesAsText("to")).containsExactly(ANN, BOB);
    assertThat(
            wa.meta().messages().stream()
                .filter(part -> part.to().equals(BOB))
                .map(MetaMessages.Message::textOrTemplate)
                .toList())
        .hasSize(4)
        .satisfies(parts -> assertThat(String.join("", parts)).isEqualTo(body));
  }

  @Test
  void aStoredFileIsUploadedAndALinkIsPassedOn() {
    String file =
        Uploads.upload(HTTP, "photo.png", "image/png", "PNG bytes".getBytes(UTF_8)).at("/fileuuid");
    wa.deliver(
        ANN,
        "'message_type':'media','params':{'media':{'caption':'Yours','files':[{'fileuuid':'"
            + file
            + "'},{'url':'https://files.example/a/My%20invoice?x=1'}]}}");

    List<MetaMessages.Message> sent = wa.meta().messages();
    assertThat(new String(wa.meta().calls("/media").get(0).body(), UTF_8))
        .contains("PNG bytes", "image/png");
    assertThat(sent.get(0).at("/image/caption")).isEqualTo("Yours");
    assertThat(sent.get(1).at("/document/filename")).isEqualTo("My invoice.pdf");
  }

  @Test
  void aGroupThatHasWrittenCanBeAnsweredAndAFileNeedsNoWords() {
    wa.number()
        .receive(Meta.message(ANN, "'group_id':'GROUP1','type':'text','text':{'body':'hi'}"));
    MetaMessages.Message sent =
        wa.deliver(
            "GROUP1",
            "'message_type':'menu','params':{'menu':{'document_url':'https://a.example/My"
                + " Invoice.pdf'}}");

    assertThat(sent.at("/recipient_type")).isEqualTo("group");
    assertThat(sent.at("/document/link")).isEqualTo("https://a.example/My%20Invoice.pdf");
  }

  @Test
  void aTemplatesValuesLoseTheSpaceThatMetaRefuses() {
    MetaMessages.Message sent =
        wa.deliver(
            ANN,
            "'message_type':'template','params':{'template':{'whatsapp_template_name':'t','whatsapp_template_params_array':['a\\r"
                + "\\n"
                + "\\tb      c',7]}}");

    assertThat(sent.body().findValuesAsText("text")).containsExactly("a b c", "7");
    assertThat(sent.at("/template/language/code")).isEqualTo("en_US");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          0  | 'header':'H'                                                     | /text/body                           | H__B__F
          0  | 'image_url':'https://a.example/i.png'                            | /image/caption                       | B__F
          0  | 'document_url':'https://a.example/'                              | /document/filename                   | document.pdf
          3  | 'header':'H'                                                     | /interactive/header/text             | H
          3  | 'image_url':'https://a.example/i','document_url':'https://a.example/d' | /interactive/header/image/link | https://a.example/i
          2  | 'header':'H','document_url':'https://a.example/d.xlsx'           | /interactive/header/document/filename | d.xlsx
          4  | 'header':'H'                                                     | /interactive/type                    | list
          10 | 'image_url':'https://a.example/i.png'                            | /interactive/action/sections/0/rows/9/id | o9
          """)
  void aMenuTakesTheRichestForm(int options, String header, String pointer, String expected) {
    String fields =
        "'message_type':'menu','params':{'menu':{"
            + header
            + ",'body':'B','footer':'F','options':"
            + options(options)
            + "}}";

    assertThat(wa.deliver(ANN, fields).at(pointer)).isEqualTo(expected.replace('_', '\n'));
  }

  static Stream<Arguments> refusals() {
    String buttons = "'message_type':'buttons','params':{'buttons':{'body':'B','buttons':%s}}";
    String in = "platforms.meta_whatsapp.";
    return Stream.of(
        Arguments.of(ANN, buttons.formatted(options(4)), in + "params.buttons.buttons", "1 to 3"),
        Arguments.of(
            ANN,
            buttons.formatted("[{'id':'a','title':'" + "x".repeat(21) + "'}]"),
            in + "params.buttons.buttons[0].title",
            "20"),
        Arguments.of(
            ANN,
            buttons.formatted("[{'id':'a','title':'A'},{'id':'a','title':'B'}]"),
            in + "params.buttons.buttons[1].id",
            "differ"),
        Arguments.of(
            ANN,
            "'message_type':'menu','params':{'menu':{'body':'B','options':" + options(11) + "}}",
            in + "params.menu.options",
            "10"),
        Arguments.of(
            "['" + ANN + "','082 000 0002']",
            text("B"),
            "send_to.customer.value[1]",
            "country code"),
        Arguments.of("not-a-phone-number", text("B"), "send_to.customer.value", "phone number"),
        Arguments.of("ann@example.com", text("B"), "send_to.customer.value", "phone number"),
        Arguments.of(
            ANN,
            "'message_type':'media','params':{'media':{'files':[{'fileuuid':'"
                + new UUID(0, 1)
                + "'}]}}",
            in + "params.media.files[0].fileuuid",
            "cannot be sent"),
        Arguments.of(
            ANN,
            "'message_type':'location','params':{'location':{'latitude':'91','longitude':0}}",
            in + "params.location.latitude",
            "90"),
        Arguments.of(ANN, "'message_type':'fax','params':{}", in + "message_type", "template"),
        Arguments.of(ANN, text(" "), in + "params.text.body", "required"),
        Arguments.of(
            ANN,
            text("B") + ",'stubsession':{'set_new_with_timeout_hour':1}",
            in + "stubsession.set_new_with_timeout_hour",
            "not a known field"));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void whatMetaWouldRefuseIsA400WithNothingQueued(
      String to, String fields, String field, String hint) {
    Http.Answer refusal = HTTP.post("/notifications", wa.request(to, fields)).expect(400);
    wa.deliver(ANN, text("only this"));

    assertThat(refusal.at("/field")).isEqualTo(field);
    assertThat(refusal.at("/detail")).contains(hint);
    assertThat(wa.meta().calls("")).hasSize(1);
  }

  @Test
  void aProfileWithoutATokenOrAnUnknownOneIsA400() {
    assertThat(
            HTTP.post(
                    "/notifications",
                    Notified.request(
                        "meta_whatsapp", ANN, "'whatsapp_profile_name':'nobody'," + text("B")))
                .expect(400)
                .at("/detail"))
        .contains("names no profile");
    assertThat(
            HTTP.post("/notifications", Notified.request("meta_whatsapp", ANN, text("B")))
                .expect(400)
                .at("/field"))
        .endsWith("whatsapp_profile_name");
    wa.number().save("'access_token':null");
    assertThat(HTTP.post("/notifications", wa.request(ANN, text("B"))).expect(400).at("/detail"))
        .contains("access_token");
  }

  @Test
  void templatesAreListedWithoutMetasLinkToTheNextPage() {
    wa.meta()
        .once(
            "/900/message_templates",
            StandIn.Reply.json(
                200,
                "{'data':[{'name':'shipped','status':'APPROVED'},{'name':'draft','status':'PENDING'}],'paging':{'cursors':{'after':'QV'},'next':'https://a.example/?access_token="
                    + wa.meta().token
                    + "'}}"));
    Http.Answer page = HTTP.get(wa.number().profile() + "/templates?status=APPROVED").expect(200);

    assertThat(page.json().findValuesAsText("name")).containsExactly("shipped");
    assertThat(page.at("/next")).isEqualTo("QV");
    assertThat(page.text()).doesNotContain(wa.meta().token);
    assertThat(HTTP.get(wa.number().profile() + "/templates").expect(502).at("/detail"))
        .contains("Unsupported get request");
  }

  private static String options(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "{'id':'o" + i + "','title':'Option " + i + "'}")
        .collect(Collectors.joining(",", "[", "]"));
  }
}
