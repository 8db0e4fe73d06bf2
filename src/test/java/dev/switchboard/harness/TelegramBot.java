package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.http.HttpRequest;

/** A Telegram profile of a test's own, with the calls that Telegram makes on it. */
public record TelegramBot(Http http, Consumed kafka, String name) implements Account {
  /** On the shared node. More fields are given as single-quoted JSON members. */
  public static TelegramBot create(String... fields) {
    return new TelegramBot(Shared.HTTP, Shared.KAFKA, Shared.uniqueName("tg")).save(fields);
  }

  /** Returns the profile fields that direct its calls to this stand-in. */
  public static String at(TelegramStandIn telegram) {
    return "'bot_token':'" + telegram.token + "','api_base_url':'" + telegram.url() + "'";
  }

  @Override
  public String channel() {
    return "telegram";
  }

  public String secret() {
    return "secret-" + name;
  }

  public TelegramBot save(String... fields) {
    put("'webhook_secret':'" + secret() + "'", fields);
    return this;
  }

  /**
   * Deletes the profile. Call it before closing a stand-in, so that nothing calls the closed port.
   */
  public void delete() {
    http.delete(profile()).expect(204);
  }

  /** Numbers and posts updates, and expects each to be accepted. */
  public void receive(String... updates) {
    for (String update : updates) {
      post(Updates.numbered(update)).expectReceipt(1, 0, 0);
    }
  }

  public Http.Answer post(String singleQuotedBody) {
    return Http.send(request(Http.json(singleQuotedBody).getBytes(UTF_8)));
  }

  public HttpRequest.Builder request(byte[] body) {
    return http.anonymous("/webhooks/telegram/" + name)
        .header("Content-Type", "application/json")
        .header("X-Telegram-Bot-Api-Secret-Token", secret())
        .POST(HttpRequest.BodyPublishers.ofByteArray(body));
  }

  /** The profile's {@code reader}, once it is in this state. */
  public Http.Answer awaitReader(String state) {
    return Wait.withTimeout()
        .alias("the reader to be " + state)
        .until(() -> http.get(profile()), shown -> shown.at("/reader/state").equals(state));
  }
}
