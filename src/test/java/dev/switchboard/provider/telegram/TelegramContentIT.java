package dev.switchboard.provider.telegram;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Updates.ANN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramMessages;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.Uploads;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Texts and files reach Telegram in a form that it takes, or are refused at once. */
class TelegramContentIT {
  private final TelegramMessages telegram = new TelegramMessages();
  private final TelegramBot bot = TelegramBot.create(TelegramBot.at(telegram));

  @AfterEach
  void close() {
    bot.delete();
    telegram.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          60  | 200 | 'text','text':'%s'
          120 | 1   | 'text','text':'%s'
          60  | 200 | 'text','parse_mode':'MarkdownV2','text':'%s'
          60  | 200 | 'media','media':{'url':'https://a.example/a.png','caption':'%s'}
          60  | 200 | 'menu','menu':{'body':'%s','options':[{'id':'ok','title':'Yes'}]}
          """)
  void manyOrLongLinksAreSplitBetweenLines(int count, int pathLength, String fields) {
    List<String> urls =
        IntStream.range(0, count)
            .mapToObj(i -> "https://a.example/" + i + "x".repeat(pathLength))
            .toList();
    String text =
        urls.stream().map(url -> "[Bill](" + url + ")").collect(Collectors.joining("\\n"));

    List<TelegramMessages.Message> sent = deliver(fields.formatted(text));

    assertThat(sent).hasSize(2).flatMap(TelegramMessages.Message::links).isEqualTo(urls);
    assertThat(sent.get(0).body().has("reply_markup")).isFalse();
    assertThat(sent.get(1).body().has("reply_markup")).isEqualTo(fields.contains("options"));
  }

  @Test
  void anAuthorsLinkThatFitsNoMessageIsA400() {
    Http.Answer refusal =
        refused(
            "'text','parse_mode':'MarkdownV2','text':'[a](https://a.example/%s)'"
                .formatted("x".repeat(10_000)));

    assertThat(refusal.at("/detail")).startsWith("platforms.telegram.text has a link");
  }

  @Test
  void aLinkThatIsNoWebAddressIsWrittenOut() {
    assertThat(deliver("'text','text':'[Call us](tel:+15550000001)'").get(0).shown())
        .isEqualTo("Call us (tel:+15550000001)");
  }

  @Test
  void valuesStayTextInsideTheOlderMarkdownsEntities() {
    TelegramMessages.Message sent =
        deliver(
                "'text','parse_mode':'Markdown','text':'*{{n}}* [Pay](https://a.example/{{t}})'",
                "'data':{'n':'ann_lee 5*3','t':'a_b'}")
            .get(0);

    assertThat(sent.shown()).isEqualTo("ann_lee 5*3 Pay");
    assertThat(sent.links()).containsExactly("https://a.example/a_b");
  }

  @Test
  void aDeletedTopicIsLeftOutUnlessTheNotificationNamesIt() {
    StandIn.Reply gone = TelegramStandIn.error(400, "Bad Request: message thread not found");
    bot.receive(Updates.message(ANN, "'is_topic_message':true,'message_thread_id':7,'text':'Hi'"));

    telegram.once("/send", gone);
    Notified.send(HTTP, request("'text','text':'A','message_thread_id':7")).await("failed");
    telegram.once("/send", gone);
    deliver("'text','text':'B'");

    assertThat(telegram.calls("/send"))
        .extracting(call -> call.json().path("message_thread_id").asText())
        .containsExactly("7", "7", "");
    assertThat(telegram.calls("/send").get(1).json().fieldNames())
        .toIterable()
        .containsExactlyInAnyOrder("chat_id", "message_thread_id", "text", "parse_mode");
  }

  @Test
  void eachStoredFileGoesByTheMethodForItsType() {
    String files =
        String.join(
            ",",
            stored("a.ogg", "audio/ogg; codecs=opus", 1),
            stored("a.m4a", "audio/x-m4a", 1),
            stored("a.amr", "audio/amr", 1),
            stored("a.xlsx", "application/octet-stream", 1),
            stored("a.jpg", "image/jpeg", (10 << 20) + 1));

    assertThat(deliver("'media','media':{'files':[" + files + "]}"))
        .extracting(TelegramMessages.Message::method)
        .containsExactly("sendVoice", "sendAudio", "sendDocument", "sendDocument", "sendDocument");
  }

  @Test
  void eachUrlThatTelegramMayTakeIsPassedOn() {
    String files =
        """
        {'url':'U/a.pdf','filename':'b.pdf'},{'url':'U/a.ZIP'},{'url':'U/get.php?id=1'},{'url':'U/7'},
        {'url':'U/a.docx?format=pdf'},{'url':'U/a.ogg'},{'url':'U/a.webp'},{'url':'U/a.mp3'}\
        """
            .replace("U/", "https://a.example/");

    assertThat(deliver("'media','media':{'files':[" + files + "]}"))
        .extracting(message -> message.method().substring("send".length()))
        .containsExactly(
            "Document", "Document", "Document", "Document", "Document", "Voice", "Photo", "Audio");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'media','media':{'url':'https://a.example/q.xlsx?sig=1'}          | media.files[0]
          'media','media':{'url':'https://a.example/7','filename':'q.csv'}  | media.files[0]
          'menu','menu':{'document_url':'https://a.example/q.docx'}         | menu.document_url
          'menu','menu':{'image_url':'https://a.example/q.svg'}             | menu.image_url
          """)
  void aUrlThatTelegramDoesNotFetchIsA400(String fields, String field) {
    Http.Answer refusal = refused(fields);

    assertThat(refusal.at("/field")).isEqualTo("platforms.telegram." + field);
    assertThat(refusal.at("/detail")).contains("PDF, ZIP", "fileuuid");
  }

  private static String stored(String name, String type, int size) {
    return "{'fileuuid':'"
        + Uploads.upload(HTTP, name, type, new byte[size]).at("/fileuuid")
        + "'}";
  }

  private String request(String fields, String... outer) {
    return Notified.request(
        "telegram", ANN, "'bot_name':'" + bot.name() + "','message_type':" + fields, outer);
  }

  private List<TelegramMessages.Message> deliver(String fields, String... outer) {
    Notified.send(HTTP, request(fields, outer)).await("sent");
    return telegram.messages();
  }

  private Http.Answer refused(String fields) {
    return HTTP.post("/notifications", request(fields)).expect(400);
  }
}
