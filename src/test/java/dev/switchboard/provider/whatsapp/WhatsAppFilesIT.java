package dev.switchboard.provider.whatsapp;

import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Uploads;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Files and cards reach Meta in a form that it takes, or are refused at once. */
class WhatsAppFilesIT {
  private static final String WEBP = "RIFF\0\0\0\0WEBP";
  private static final String LOSSY = WEBP + "VP8 \0\0\0\0\0\0\0\235\001\052\0\2\0\2";
  private static final String LOSSLESS = WEBP + "VP8L\0\0\0\0\057\377\301\177\0";
  private static final String ANIMATED = WEBP + "VP8X\0\0\0\0\2\0\0\0\377\1\0\377\1\0";
  private static final String TOO_WIDE = WEBP + "VP8X\0\0\0\0\0\0\0\0\377\3\0\377\1\0";

  private final SendingNumber wa = SendingNumber.create().withOpenWindows(ANN);

  @AfterEach
  void close() {
    wa.close();
  }

  @Test
  void aStoredFileIsUploadedUnderATypeThatMetaTakes() {
    List<List<String>> files =
        List.of(
            List.of("a.csv", "Text/CSV; charset=utf-8", "document text/plain"),
            List.of("a.json", "application/json", "document text/plain"),
            List.of("a.m4a", "audio/x-m4a", "audio audio/mp4"),
            List.of("a", "audio/opus", "audio audio/ogg"),
            List.of("a", "image/jpg", "image image/jpeg"),
            List.of("a.PDF", "binary/octet-stream", "document application/pdf"),
            List.of("a.log", "application/octet-stream", "document text/plain"),
            List.of("a.doc", "application/x-ole-storage", "document application/msword"));

    for (List<String> file : files) {
      MetaMessages.Message sent = deliver(media(stored(file.get(0), file.get(1), "", 1)));
      String type = sent.at("/type");
      assertThat(type + " " + wa.meta().uploadedType(sent.at("/" + type + "/id")))
          .isEqualTo(file.get(2));
    }
    assertThat(wa.meta().messages().get(0).at("/document/filename")).isEqualTo("a.csv");
  }

  @Test
  void aWebpOfAStickersSizeIsAStickerAndVorbisIsADocument() {
    deliver(media(stored("a.webp", "image/webp", LOSSY, 100)));
    deliver(media(stored("a.webp", "image/webp", LOSSLESS, 100)));
    deliver(media(stored("a.ogg", "audio/ogg", "OggS" + "\0".repeat(24) + "\1vorbis", 99)));
    deliver(media(stored("a.webp", "image/webp", ANIMATED, 400_000), "'caption':'Hi',"));

    assertThat(wa.meta().messages())
        .extracting(message -> message.at("/type"))
        .containsExactly("sticker", "sticker", "document", "sticker", "text");
  }

  @Test
  void aFileThatMetaWouldRefuseIsA400ThatNamesTheTypes() {
    for (String file :
        List.of(
            stored("a.zip", "application/zip", "", 1),
            stored("a.gif", "image/gif", "", 1),
            stored("a.bin", "application/octet-stream", "", 1),
            stored("a.webp", "image/webp", TOO_WIDE, 100),
            stored("a.webp", "image/webp", LOSSY, 400_000),
            stored("a.pdf", "application/pdf", "", 1) + ",'type':'image'",
            "'url':'https://a.example/a.webp'",
            "'url':'https://a.example/a.wav','type':'audio'")) {
      Http.Answer refusal = HTTP.post("/notifications", wa.request(ANN, media(file))).expect(400);
      assertThat(refusal.at("/detail")).contains("params.media.files[0] is ", "JPEG", "PDF");
    }
    assertThat(
            HTTP.post("/notifications", wa.request(ANN, menu("https://a.example/a.gif?sig=1")))
                .expect(400)
                .at("/field"))
        .endsWith("params.menu.image_url");
    assertThat(wa.meta().calls("")).isEmpty();
  }

  @Test
  void aUrlThatMetaMayTakeIsPassedOn() {
    for (String path : List.of("a.php?id=1", "a.webp?fm=jpg", "f_auto/a.webp", "logo/acme.ai")) {
      assertThat(deliver(menu("https://a.example/" + path)).at("/image/link")).endsWith(path);
    }
    assertThat(
            deliver(media("'url':'https://a.example/7','content_type':'audio/x-m4a'")).at("/type"))
        .isEqualTo("audio");
    assertThat(deliver(media("'url':'https://a.example/a.zip'")).at("/type")).isEqualTo("document");
    assertThat(deliver(media("'url':'https://a.example/a.mp4','type':'audio'")).at("/type"))
        .isEqualTo("audio");
  }

  @Test
  void aCardWithOnlyAWholeNameGetsAFirstName() {
    MetaMessages.Message sent =
        deliver(
            "'message_type':'contacts','params':{'contacts':[{'name':{'formatted_name':'Acme'}},"
                + "{'name':{'formatted_name':'Dr Lee','last_name':'Lee'}}]}");

    assertThat(sent.body().findValuesAsText("first_name")).containsExactly("Acme");
  }

  /** Without the status, the next message would wait for this one. */
  private MetaMessages.Message deliver(String fields) {
    MetaMessages.Message sent = wa.deliver(ANN, fields);
    wa.report(sent.status("delivered"));
    return sent;
  }

  private static String stored(String name, String type, String header, int size) {
    byte[] bytes = Arrays.copyOf(header.getBytes(ISO_8859_1), size);
    return "'fileuuid':'" + Uploads.upload(HTTP, name, type, bytes).at("/fileuuid") + "'";
  }

  private static String media(String file, String... members) {
    return "'message_type':'media','params':{'media':{%s'files':[{%s}]}}"
        .formatted(String.join("", members), file);
  }

  private static String menu(String imageUrl) {
    return "'message_type':'menu','params':{'menu':{'image_url':'" + imageUrl + "'}}";
  }
}
