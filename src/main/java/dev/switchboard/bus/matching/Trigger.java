package dev.switchboard.bus.matching;

/** What a registration does with an event. */
public sealed interface Trigger {
  /** The template is a {@code trigger_stubaction}, as JSON. */
  record ToStub(String template) implements Trigger {}

  record ToTopic(String name) implements Trigger {}

  record ToWebhook(String url, String encryptedSecret) implements Trigger {}
}
