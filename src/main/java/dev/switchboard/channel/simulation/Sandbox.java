package dev.switchboard.channel.simulation;

import dev.switchboard.channel.ItemSource;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileType;

/** Takes a simulated request in place of a webhook. The console's sign-in has authenticated it. */
public interface Sandbox {
  /** Blocks until the items are committed. It refuses a profile that is not a sandbox. */
  <S extends ProfileSettings> ChannelSimulator.Delivered deliver(
      ProfileType<S> type, String profileName, CustomerAction action, ItemSource<S> source);
}
