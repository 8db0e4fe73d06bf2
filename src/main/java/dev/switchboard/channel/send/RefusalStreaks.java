package dev.switchboard.channel.send;

import dev.switchboard.message.ProfileId;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Helps with an error that does not say whether it concerns one recipient or all of them. It is
 * taken to concern all once this node has got it for three recipients in a row.
 */
public final class RefusalStreaks {
  private static final int RECIPIENTS_IN_A_ROW = 3;

  private final Map<ProfileId, Set<String>> refused = new ConcurrentHashMap<>();

  public void add(ProfileId profile, String recipient) {
    if (!concernsAll(profile)) {
      refused.computeIfAbsent(profile, id -> ConcurrentHashMap.newKeySet()).add(recipient);
    }
  }

  public boolean concernsAll(ProfileId profile) {
    return refused.getOrDefault(profile, Set.of()).size() >= RECIPIENTS_IN_A_ROW;
  }

  /** Ends the streak, because the provider has accepted a message. */
  public void end(ProfileId profile) {
    refused.remove(profile);
  }
}
