package dev.switchboard.message;

/** Names a profile: the business's account with a provider, such as a number or a bot. */
public record ProfileId(String channel, String name) {
  /** Returns the Kafka key of records that belong to no conversation. */
  public String key() {
    return channel + ":" + name;
  }

  public String conversationKey(String peer) {
    return channel + ":" + name + ":" + peer;
  }
}
