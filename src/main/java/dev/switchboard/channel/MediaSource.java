package dev.switchboard.channel;

import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileType;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Downloads the files that messages only refer to. The core decides when, and retries. */
public interface MediaSource<S extends ProfileSettings> {
  ProfileType<S> type();

  /** Returns a sentence with the reason if the profile cannot call its provider. */
  Optional<String> whyOffline(S settings);

  /** Starts the download of an {@link ItemFile.Remote}'s source. */
  Download open(S settings, String source) throws HttpFailure;

  /**
   * An open HTTP answer whose body is the file.
   *
   * @param contentType null if the provider did not give it
   * @param size -1 if the provider did not give it
   */
  record Download(HttpAnswer bytes, @Nullable String contentType, long size) {}
}
