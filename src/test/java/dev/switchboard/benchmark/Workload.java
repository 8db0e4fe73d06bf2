package dev.switchboard.benchmark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.harness.Meta;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

/** Makes whole HTTP requests, each with messages that were never sent before. */
@FunctionalInterface
interface Workload {
  String PROFILE = "bench";
  String SECRET = "benchmark-secret";
  long FIRST_SENDER = 27_820_000_000L;

  /** In a message's text, this precedes the time at which the message was due. */
  String DUE_MARK = "due@";

  byte[] request(long dueNanos);

  /** One message makes a body of 500 bytes. */
  static Workload whatsApp(String route, int senders, int items) {
    String run = Long.toString(System.nanoTime(), 36);
    AtomicLong count = new AtomicLong(1_000_000_000L);
    Random random = new Random(1);
    return due -> {
      StringBuilder contacts = new StringBuilder();
      StringBuilder messages = new StringBuilder();
      for (int i = 0; i < items; i++) {
        long from = FIRST_SENDER + random.nextInt(senders);
        String comma = i == 0 ? "" : ",";
        String idAndText =
            "wamid.HBgLMTY1MDM4Nzk0"
                + run
                + count.incrementAndGet()
                + "\",\"timestamp\":\"1797847200\",\"type\":\"text\",\"text\":{\"body\":\""
                + DUE_MARK
                + due
                + " Where is my parcel, please? It was due on Monday.";
        contacts.append(comma + "{\"profile\":{\"name\":\"Ann\"},\"wa_id\":\"" + from + "\"}");
        messages.append(
            comma
                + "{\"from\":\""
                + from
                + "\",\"id\":\""
                + idAndText
                + ".".repeat(Math.max(0, 170 - idAndText.length()))
                + "\"}}");
      }
      byte[] body =
          ("{\"object\":\"whatsapp_business_account\",\"entry\":[{\"id\":\"9000000\",\"changes\":[{\"field\":\"messages\",\"value\":{\"messaging_product\":\"whatsapp\","
               + "\"metadata\":{\"display_phone_number\":\"15550000001\",\"phone_number_id\":\"1\"},\"contacts\":["
                  + contacts
                  + "],\"messages\":["
                  + messages
                  + "]}}]}]}")
              .getBytes(UTF_8);
      return http(
          "POST /webhooks/" + route + "/" + PROFILE,
          "X-Hub-Signature-256: " + Meta.signature(SECRET, body),
          "application/json",
          body);
    };
  }

  /** Makes private chat messages, with the same text and number of senders as {@link #whatsApp}. */
  static Workload telegram(int senders) {
    AtomicLong count = new AtomicLong(System.currentTimeMillis() * 1_000);
    Random random = new Random(1);
    return due -> {
      long id = count.incrementAndGet();
      String person =
          "{\"id\":"
              + (FIRST_SENDER + random.nextInt(senders))
              + ",\"first_name\":\"Ann\",\"last_name\":\"Lee\",\"username\":\"ann_lee\",";
      String update =
          "{\"update_id\":"
              + id
              + ",\"message\":{\"message_id\":"
              + (id % 1_000_000 + 1)
              + ",\"from\":"
              + person
              + "\"is_bot\":false,\"language_code\":\"en\"},\"chat\":"
              + person
              + "\"type\":\"private\"},\"date\":1797847200,\"text\":\""
              + DUE_MARK
              + due
              + " Where is my parcel, please? It was due on Monday.\"}}";
      return http(
          "POST /webhooks/telegram/" + PROFILE,
          "X-Telegram-Bot-Api-Secret-Token: " + SECRET,
          "application/json",
          update.getBytes(UTF_8));
    };
  }

  static byte[] http(String methodAndPath, String proof, String type, byte[] body) {
    byte[] head =
        (methodAndPath
                + " HTTP/1.1\r\nHost: localhost\r\nContent-Type: "
                + type
                + "\r\n"
                + proof
                + "\r\nContent-Length: "
                + body.length
                + "\r\n\r\n")
            .getBytes(ISO_8859_1);
    return ByteBuffer.allocate(head.length + body.length).put(head).put(body).array();
  }
}
