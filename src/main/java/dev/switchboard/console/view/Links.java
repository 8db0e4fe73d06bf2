package dev.switchboard.console.view;

import dev.switchboard.bus.event.Mechanism;
import io.quarkus.qute.TemplateExtension;
import java.util.UUID;

/** Builds the URLs of pages. Templates call these methods as {@code link:message(id)}. */
@TemplateExtension(namespace = "link")
public final class Links {
  private Links() {}

  public static String message(UUID id) {
    return "/console/messages/" + id;
  }

  public static String search(String text) {
    return new Url("/messages").with("q", text).toString();
  }

  public static String messagesByRoute(String channel, String route) {
    return new Url("/messages").with("channel", channel).with("route", route).toString();
  }

  public static String messagesOfProfile(String channel, String name) {
    return new Url("/messages").with("channel", channel).with("profile", name).toString();
  }

  public static String conversation(UUID id) {
    return "/console/conversations/" + id;
  }

  public static String profile(String channel, String name) {
    return "/console/profiles/" + channel + "/" + name;
  }

  public static Url simulator(String channel, String name) {
    return new Url("/simulator/" + channel + "/" + name);
  }

  public static String registration(UUID id) {
    return "/console/registrations/" + id;
  }

  public static String patternTester(Mechanism mechanism, String path) {
    return new Url("/registrations")
        .with("mechanism", mechanism.label())
        .with("path", path)
        .toString();
  }
}
