package dev.switchboard.app.demo;

import dev.switchboard.app.startup.EarlyConfig;
import dev.switchboard.app.startup.StartupFailure;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Plays short conversations through the real webhooks, then says how to go on by hand. */
public final class Demo {
  /** In the data folder. */
  public static final String SECRET_FILE = "demo-secret";

  private static final String NEXT_STEPS =
      """

      Switchboard keeps serving; Ctrl-C stops it. Be the customer yourself, in the console's simulator:

        {url}/console/simulator
        Sign in with the API key, which is in {keyPlace}

      Or, in another terminal, send a message of your own:

        BODY='{"entry":[{"changes":[{"field":"messages","value":{"messages":[{"from":"27820000001","id":"wamid.'$RANDOM$RANDOM'","type":"text","text":{"body":"Hello"}}]}}]}]}'
        SIGNATURE=$(printf %s "$BODY" | openssl dgst -sha256 -hmac "$(cat {secret})" | sed 's/.* //')
        curl -sS {url}/webhooks/whatsapp/demo -H "X-Hub-Signature-256: sha256=$SIGNATURE" -d "$BODY"

      See where it went:

        curl -sS '{url}/api/v1/messages?limit=1' -H "Authorization: Bearer {key}"

      Read the topics:

        {consumer}
      """;

  private Demo() {}

  public static void play(EarlyConfig settings, String url, String secret, PrintStream out) {
    try (TopicReader topics = new TopicReader(settings)) {
      DemoClient stage = new DemoClient(settings, url, secret, topics, out);
      new WhatsAppScenes(stage).play();
      new BusScenes(stage).play();
      new TelegramScenes(stage).play();
      new EmailScenes(stage).play();
      out.print(nextSteps(settings, url));
    } catch (RuntimeException e) {
      out.println("The demo stopped, and Switchboard keeps serving: " + StartupFailure.describe(e));
    }
  }

  /** The lines name the files that hold secrets, never the secrets. */
  private static String nextSteps(EarlyConfig settings, String url) {
    Path data = Path.of(settings.get("switchboard.data-dir")).normalize();
    boolean keyIsGiven =
        System.getenv("SWITCHBOARD_API_KEY") != null || !Files.exists(data.resolve("api-key"));
    String kafka = settings.get(EarlyConfig.KAFKA);
    String consumer =
        (kafka.equals("127.0.0.1:9092") ? "" : "KAFKA_BOOTSTRAP_SERVERS=" + kafka + " ")
            + "java -jar "
            + quoted(System.getProperty("java.class.path"))
            + " --consume";
    return NEXT_STEPS
        .replace("{url}", url)
        .replace("{secret}", quoted(data.resolve(SECRET_FILE).toString()))
        .replace(
            "{key}",
            keyIsGiven
                ? "$SWITCHBOARD_API_KEY"
                : "$(cat " + quoted(data.resolve("api-key").toString()) + ")")
        .replace(
            "{keyPlace}", keyIsGiven ? "SWITCHBOARD_API_KEY" : data.resolve("api-key").toString())
        .replace("{consumer}", consumer);
  }

  private static String quoted(String path) {
    return path.matches("[\\w./-]+") ? path : "'" + path.replace("'", "'\\''") + "'";
  }
}
