package dev.switchboard.files;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.MediaSource;
import dev.switchboard.message.Attachment;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.profile.ProfileSettings;
import jakarta.inject.Singleton;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import org.jboss.logging.Logger;

/** One attempt at one file, with the decision whether there will be another. */
@Singleton
final class MediaFetch {
  private static final Logger LOG = Logger.getLogger(MediaFetch.class);

  /** With the cap on the pause, about seven hours. */
  private static final int ATTEMPTS = 24;

  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(30);
  private static final Duration LONGEST_DOWNLOAD = Duration.ofMinutes(15);
  private static final Duration HEARTBEAT = PendingFiles.CLAIM.dividedBy(4);

  private final PendingFiles pending;
  private final FileStore store;
  private final long limit;
  private final Workers heart = new Workers("media-claims", 1);

  MediaFetch(PendingFiles pending, FileStore store, SwitchboardConfig config) {
    this.pending = pending;
    this.store = store;
    this.limit = config.limits().file().asLongValue();
  }

  <S extends ProfileSettings> void attempt(
      MediaSource<S> media, S settings, PendingFiles.Claim claim) {
    try (Hold hold = new Hold(claim)) {
      heart.after(HEARTBEAT, hold::beat);
      pending.complete(claim, download(media, settings, claim, hold));
    } catch (HttpFailure e) {
      if (e.isPermanent() || claim.attempt() >= ATTEMPTS) {
        String reason =
            e.reason()
                + (e.isPermanent() ? "" : " That was the last of " + ATTEMPTS + " attempts.");
        pending.fail(claim, reason);
        LOG.warnf("File %s could not be fetched. %s", claim.id(), reason);
      } else {
        pending.postpone(claim, e.backOff(claim.attempt(), LONGEST_PAUSE), e.reason());
      }
    }
  }

  private <S extends ProfileSettings> Attachment download(
      MediaSource<S> media, S settings, PendingFiles.Claim claim, Hold hold) throws HttpFailure {
    if (claim.source() == null) {
      throw HttpFailure.permanent("The message does not give the provider's id for it.");
    }
    MediaSource.Download download = media.open(settings, claim.source());
    try (HttpAnswer bytes = download.bytes()) {
      if (bytes.length() > limit) {
        throw new LimitedStream.Exceeded();
      }
      Attachment file =
          store.write(
              null, download.contentType(), new LimitedStream(new Watched(bytes, hold), limit));
      if (requireNonNull(file.size()) < download.size()) {
        throw HttpFailure.retryable(
            "The download had " + file.size() + " of the file's " + download.size() + " bytes.");
      }
      return file;
    } catch (HttpFailure e) {
      throw e;
    } catch (LimitedStream.Exceeded e) {
      throw HttpFailure.permanent(
          "It is larger than the limit of " + limit + " bytes (SWITCHBOARD_LIMITS_FILE).");
    } catch (IOException e) {
      throw HttpFailure.retryable("The download broke off.");
    }
  }

  /** Keeps a claim while its attempt lasts, also through a provider's silence. */
  private final class Hold implements AutoCloseable {
    private final PendingFiles.Claim claim;
    private final long deadline = System.nanoTime() + LONGEST_DOWNLOAD.toNanos();
    private volatile boolean over;

    Hold(PendingFiles.Claim claim) {
      this.claim = claim;
    }

    synchronized void beat() {
      try {
        over =
            over
                || System.nanoTime() - deadline > 0
                || !pending.postpone(claim, PendingFiles.CLAIM, null);
      } catch (DatabaseFailure e) {
        LOG.debug("A claim could not be extended just now");
      }
      if (!over) {
        heart.after(HEARTBEAT, this::beat);
      }
    }

    /** No beat follows, so none can shorten the pause before the next attempt. */
    @Override
    public synchronized void close() {
      over = true;
    }
  }

  /** Ends a download that only trickles, or whose file is erased or another node's. */
  private static final class Watched extends FilterInputStream {
    private final Hold hold;

    Watched(InputStream bytes, Hold hold) {
      super(bytes);
      this.hold = hold;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      if (hold.over) {
        throw HttpFailure.retryable("The download took too long.");
      }
      return in.read(target, offset, length);
    }
  }
}
