package dev.switchboard.message;

/**
 * Names a profile: one account of the business with a provider, such as a number, a bot or a
 * mailbox.
 */
public record ProfileId(String channel, String name) {
  /** Returns the Kafka key of records that belong to no conversation. */
  public String key() {
    return channel + ":" + name;
  }

  public String conversationKey(String peer) {
    return channel + ":" + name + ":" + peer;
  }
}
