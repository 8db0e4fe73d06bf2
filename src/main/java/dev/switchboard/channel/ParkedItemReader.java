package dev.switchboard.channel;

import dev.switchboard.profile.ProfileSnapshot;
import java.util.List;

/** A channel's way to read a parked item again, under the profiles as they are now. */
public interface ParkedItemReader {
  String channel();

  List<InboundItem> reread(ProfileSnapshot profiles, String profile, byte[] retryInput);
}
