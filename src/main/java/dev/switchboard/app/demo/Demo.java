package dev.switchboard.app.demo;

import dev.switchboard.app.startup.EarlyConfig;
import dev.switchboard.app.startup.StartupFailure;
import dev.switchboard.platform.http.OutgoingHttp;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Plays short conversations through the real webhooks, then says how to go on by hand. */
public final class Demo {
  /** The name of the file in the data folder that holds the demo profiles' secret. */
  public static final String SECRET_FILE = "demo-secret";

  private static final String NEXT_STEPS =
      """

      Switchboard keeps serving; Ctrl-C stops it. Be the customer yourself, in the console's simulator:

        {url}/console/simulator
        Sign in with the API key, which is in {keyPlace}
      {sendByHand}
      Read the topics:

        {consumer}
      """;

  private static final String SEND_BY_HAND =
      """

      Or, in another terminal, send a message of your own:

        BODY='{"entry":[{"changes":[{"field":"messages","value":{"messages":[{"from":"27820000001","id":"wamid.'$RANDOM$RANDOM'","type":"text","text":{"body":"Hello"}}]}}]}]}'
        SIGNATURE=$(printf %s "$BODY" | openssl dgst -sha256 -hmac "$(cat {secret})" | sed 's/.* //')
        curl -sS {url}/webhooks/whatsapp/demo -H "X-Hub-Signature-256: sha256=$SIGNATURE" -d "$BODY"

      See where it went:

        curl -sS '{url}/api/v1/messages?limit=1' -H "Authorization: Bearer {key}"
      """;

  private Demo() {}

  public static void play(EarlyConfig settings, String url, String secret, PrintStream out) {
    try (TopicReader topics = new TopicReader(settings);
        OutgoingHttp http = new OutgoingHttp()) {
      DemoClient client = new DemoClient(settings, url, secret, http, topics, out);
      boolean hasWhatsApp = new WhatsAppScenes(client).play();
      new TelegramScenes(client).play();
      new EmailScenes(client).play();
      out.print(nextSteps(settings, url, hasWhatsApp));
    } catch (RuntimeException e) {
      out.println("The demo stopped, and Switchboard keeps serving: " + StartupFailure.describe(e));
    }
  }

  /** The instructions name the files that hold secrets, and never print a secret. */
  private static String nextSteps(EarlyConfig settings, String url, boolean hasWhatsApp) {
    Path data = Path.of(settings.get("switchboard.data-dir")).normalize();
    Path keyFile = data.resolve("api-key");
    boolean keyIsGiven = System.getenv("SWITCHBOARD_API_KEY") != null || !Files.exists(keyFile);
    String kafka = settings.get(EarlyConfig.KAFKA);
    String consumer =
        (kafka.equals("127.0.0.1:9092") ? "" : "KAFKA_BOOTSTRAP_SERVERS=" + kafka + " ")
            + "java -jar "
            + quoted(System.getProperty("java.class.path"))
            + " --consume";
    return NEXT_STEPS
        .replace("{sendByHand}", hasWhatsApp ? SEND_BY_HAND : "")
        .replace("{url}", url)
        .replace("{secret}", quoted(data.resolve(SECRET_FILE).toString()))
        .replace(
            "{key}",
            keyIsGiven ? "$SWITCHBOARD_API_KEY" : "$(cat " + quoted(keyFile.toString()) + ")")
        .replace("{keyPlace}", keyIsGiven ? "SWITCHBOARD_API_KEY" : keyFile.toString())
        .replace("{consumer}", consumer);
  }

  private static String quoted(String path) {
    return path.matches("[\\w./-]+") ? path : "'" + path.replace("'", "'\\''") + "'";
  }
}
