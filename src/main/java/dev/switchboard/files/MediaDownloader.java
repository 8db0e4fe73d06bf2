package dev.switchboard.files;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.MediaSource;
import dev.switchboard.files.PendingFiles.Claim;
import dev.switchboard.message.Attachment;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.lease.HeldLease;
import dev.switchboard.profile.ProfileSettings;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.time.Duration;
import org.jboss.logging.Logger;

/** Makes one attempt to download a pending file, and decides whether to retry it. */
@Singleton
final class MediaDownloader {
  private static final Logger LOG = Logger.getLogger(MediaDownloader.class);

  /** With the back-off, these attempts span about seven hours. */
  private static final int MAX_ATTEMPTS = 24;

  private static final Duration MAX_BACK_OFF = Duration.ofMinutes(30);

  private final PendingFiles pending;
  private final FileStore store;
  private final long limit;

  MediaDownloader(PendingFiles pending, FileStore store, SwitchboardConfig config) {
    this.pending = pending;
    this.store = store;
    this.limit = config.limits().file().asLongValue();
  }

  <S extends ProfileSettings> void attempt(
      MediaSource<S> media, S settings, HeldLease<Claim> lease) {
    Claim claim = lease.claim();
    try (lease) {
      pending.complete(claim, download(media, settings, lease));
    } catch (HttpFailure e) {
      if (e.isPermanent() || claim.attempt() >= MAX_ATTEMPTS) {
        String note = e.isPermanent() ? "" : " That was the last of " + MAX_ATTEMPTS + " attempts.";
        pending.fail(claim, e.reason() + note);
        LOG.warnf("File %s could not be fetched. %s%s", claim.id(), e.reason(), note);
      } else {
        pending.postpone(claim, e.backOff(claim.attempt(), MAX_BACK_OFF), e.reason());
      }
    }
  }

  private <S extends ProfileSettings> Attachment download(
      MediaSource<S> media, S settings, HeldLease<Claim> lease) throws HttpFailure {
    String source = lease.claim().source();
    if (source == null) {
      throw HttpFailure.permanent("The message does not give the provider's id for it.");
    }
    MediaSource.Download download = media.open(settings, source);
    try (HttpAnswer bytes = download.bytes()) {
      // The lease ends if the file is erased, another node claims it, or the download is too slow.
      lease.closeAtEnd(bytes);
      if (bytes.length() > limit) {
        throw new LimitedStream.Exceeded();
      }
      Attachment file = store.write(null, download.contentType(), new LimitedStream(bytes, limit));
      if (requireNonNull(file.size()) < download.size()) {
        throw HttpFailure.retryable(
            "The download had " + file.size() + " of the file's " + download.size() + " bytes.");
      }
      return file;
    } catch (HttpFailure e) {
      throw lease.isHeld() ? e : HttpFailure.retryable("The download took too long.");
    } catch (LimitedStream.Exceeded e) {
      throw HttpFailure.permanent(
          "It is larger than the limit of " + limit + " bytes (SWITCHBOARD_LIMITS_FILE).");
    } catch (IOException e) {
      throw HttpFailure.retryable("The download broke off.");
    }
  }
}
