package dev.switchboard.channel;

import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileType;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A channel's way to get the files that its messages only name. One bean is all it takes. */
public interface MediaSource<S extends ProfileSettings> {
  ProfileType<S> type();

  /** Why this profile may not call its provider, as a sentence; empty if it may. */
  Optional<String> whyOffline(S settings);

  /** Starts the download of an {@link ItemFile.Remote}'s source. */
  Download open(S settings, String source) throws HttpFailure;

  /**
   * A successful answer whose body is the file, with its type and size if the provider has told;
   * else null and -1.
   */
  record Download(HttpAnswer bytes, @Nullable String contentType, long size) {}
}
