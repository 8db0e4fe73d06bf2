package dev.switchboard.channel;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * How the console shows a channel. The values come from the resource {@code
 * dev/switchboard/provider/<channel>/console.properties}. That file and each key in it are
 * optional.
 */
public final class ChannelPresentation {
  private static final Map<String, ChannelPresentation> BY_CHANNEL = new ConcurrentHashMap<>();

  private final String channel;
  private final Properties values = new Properties();

  private ChannelPresentation(String channel) {
    this.channel = channel;
    String resource = "/dev/switchboard/provider/" + channel + "/console.properties";
    try (InputStream file = ChannelPresentation.class.getResourceAsStream(resource)) {
      if (file != null) {
        values.load(new InputStreamReader(file, UTF_8));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static ChannelPresentation of(String channel) {
    return BY_CHANNEL.computeIfAbsent(channel, ChannelPresentation::new);
  }

  public String label() {
    return values.getProperty(
        "label", channel.substring(0, 1).toUpperCase(Locale.ROOT) + channel.substring(1));
  }

  /** Returns the CSS colour of the channel's badges and bars. */
  public String colour() {
    return values.getProperty("colour", "#8490a3");
  }

  /** Returns what one profile stands for, as a noun that can follow "a". */
  public String account() {
    return values.getProperty("account", label() + " account");
  }

  /** Returns the channel's own noun for a message. */
  public String messageNoun() {
    return values.getProperty("message-noun", "message");
  }

  /** Returns the label of the simulator's field for the customer's address. */
  public String addressLabel() {
    return values.getProperty("address-label", "Number or id");
  }

  /** Returns the placeholder of the simulator's field for a raw message. */
  public String rawExample() {
    return values.getProperty("raw-example", "");
  }

  /** Returns the JSON pointer to a message's HTML in its event, or null if the channel has none. */
  public @Nullable String htmlPointer() {
    return values.getProperty("html-pointer");
  }

  /** Returns the hint for a field of the profile's form, if the channel has one. */
  public Optional<String> hint(String field) {
    return Optional.ofNullable(values.getProperty("hint." + field));
  }
}
