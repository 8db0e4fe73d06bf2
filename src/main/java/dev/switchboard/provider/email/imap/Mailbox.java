package dev.switchboard.provider.email.imap;

import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.settings.ImapSettings;
import dev.switchboard.provider.email.settings.Security;
import jakarta.mail.Flags;
import jakarta.mail.Folder;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.URLName;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.eclipse.angus.mail.iap.ConnectionException;
import org.eclipse.angus.mail.iap.ProtocolException;
import org.eclipse.angus.mail.iap.Response;
import org.eclipse.angus.mail.imap.IMAPFolder;
import org.eclipse.angus.mail.imap.IMAPStore;
import org.eclipse.angus.mail.imap.protocol.FLAGS;
import org.eclipse.angus.mail.imap.protocol.IMAPProtocol;
import org.eclipse.angus.mail.imap.protocol.INTERNALDATE;
import org.eclipse.angus.mail.imap.protocol.RFC822SIZE;
import org.eclipse.angus.mail.imap.protocol.UID;
import org.jspecify.annotations.Nullable;

/** One connection to one folder. It only reads, so flags stay as people left them. */
final class Mailbox implements AutoCloseable {
  private static final ThreadFactory TIMERS = Threads.named("imap-idle");

  private final ImapSettings settings;
  private final Duration timeout;
  private final Sockets sockets = new Sockets();
  private final IMAPStore store;
  private @Nullable IMAPFolder folder;
  private int countAtOpen;
  private boolean canIdle;
  private boolean idleWasTried;

  Mailbox(ImapSettings settings, Duration timeout) {
    this.settings = settings;
    this.timeout = timeout;
    this.store =
        new IMAPStore(
            Session.getInstance(properties()), new URLName("imap", null, -1, null, null, null));
  }

  void connect(Secret passwordOrToken) throws MessagingException {
    store.connect(settings.host(), settings.port(), settings.username(), passwordOrToken.reveal());
    // Once the folder is open, Angus Mail would make a second connection to ask this.
    canIdle = settings.idle() && store.hasCapability("IDLE");
  }

  /** Opens the folder again and returns its UIDVALIDITY, which a server reports only on opening. */
  long open() throws MessagingException {
    if (folder != null && folder.isOpen()) {
      folder.close(false);
    }
    folder = (IMAPFolder) store.getFolder(settings.folder());
    folder.open(Folder.READ_ONLY);
    if (canIdle && !idleWasTried) {
      canIdle = (Boolean) folder.doCommand(Mailbox::acceptsIdle);
      idleWasTried = true;
    }
    countAtOpen = folder.getMessageCount();
    return folder.getUIDValidity();
  }

  /** Lists all mail above this UID. Call it straight after opening the folder. */
  UidListing above(long uid) throws MessagingException {
    return UidListing.above(uid, folder(), countAtOpen);
  }

  /** Returns one entry for each of these ascending UIDs, with as much as the server tells of it. */
  List<ListedMail> describe(List<Long> uids) throws MessagingException {
    String range = uids.get(0) + (uids.size() == 1 ? "" : ":" + uids.get(uids.size() - 1));
    ServerAnswer answer =
        ServerAnswer.to("UID FETCH " + range + " (UID FLAGS RFC822.SIZE INTERNALDATE)", folder());
    Map<Long, Integer> numbers = new HashMap<>();
    answer.items(UID.class).forEach((number, item) -> numbers.put(item.uid, number));
    Map<Integer, FLAGS> flags = answer.items(FLAGS.class);
    Map<Integer, INTERNALDATE> dates = answer.items(INTERNALDATE.class);
    Map<Integer, RFC822SIZE> sizes = answer.items(RFC822SIZE.class);
    List<ListedMail> listed = new ArrayList<>();
    for (long uid : uids) {
      int number = numbers.getOrDefault(uid, 0);
      FLAGS marks = flags.get(number);
      INTERNALDATE date = dates.get(number);
      RFC822SIZE size = sizes.get(number);
      listed.add(
          new ListedMail(
              uid,
              marks == null ? null : marks.contains(Flags.Flag.SEEN),
              date == null ? null : date.getDate().toInstant(),
              size == null || size.size < 0 ? null : size.size));
    }
    return listed;
  }

  ListedMail describe(long uid) throws MessagingException {
    return describe(List.of(uid)).get(0);
  }

  /** Streams the mail's bytes as the server has them. */
  InputStream read(ListedMail mail, long sizeLimit) throws MailDownload.TooLarge {
    if (mail.size() != null && mail.size() > sizeLimit) {
      throw new MailDownload.TooLarge();
    }
    return new MailDownload(folder(), mail, sizeLimit);
  }

  boolean canIdle() {
    return canIdle;
  }

  /** Returns when the server reports a change, or after the pause. */
  void idle(Duration pause) throws MessagingException {
    IMAPFolder idling = folder();
    if (idling.getMessageCount() != countAtOpen) {
      return;
    }
    CountDownLatch returned = new CountDownLatch(1);
    // Any call on the folder ends IDLE. If that call hangs too, closing the socket ends both.
    runUnlessDone(returned, pause, idling::isOpen);
    runUnlessDone(returned, pause.plus(timeout), sockets::closeAll);
    try {
      idling.idle(true);
    } finally {
      returned.countDown();
    }
  }

  /** Any thread may call this, and whatever waits for the server then fails. */
  @Override
  public void close() {
    sockets.closeAll();
  }

  /**
   * A proxy may pass on a server's capabilities and yet refuse the command. Angus Mail's own IDLE
   * overlooks a refusal, and waits until the connection times out.
   */
  private static Boolean acceptsIdle(IMAPProtocol protocol) throws ProtocolException {
    boolean accepted = false;
    try {
      protocol.writeCommand("IDLE", null);
      while (true) {
        Response response = protocol.readResponse();
        if (response.isTagged()) {
          return accepted;
        } else if (response.isContinuation()) {
          accepted = true;
          protocol.idleAbort();
        } else {
          protocol.notifyResponseHandlers(new Response[] {response});
        }
      }
    } catch (IOException e) {
      throw new ConnectionException(protocol, Response.byeResponse(e));
    }
  }

  private static void runUnlessDone(CountDownLatch done, Duration wait, Runnable action) {
    Runnable timer =
        () -> {
          try {
            if (!done.await(wait.toMillis(), TimeUnit.MILLISECONDS)) {
              action.run();
            }
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
        };
    TIMERS.newThread(timer).start();
  }

  private IMAPFolder folder() {
    return Objects.requireNonNull(folder, "The folder is not open");
  }

  private Properties properties() {
    Properties all = new Properties();
    all.put("mail.imap.socketFactory", sockets);
    all.put("mail.imap.socketFactory.fallback", "false");
    all.put("mail.imap.ssl.enable", String.valueOf(settings.security() == Security.TLS));
    all.put(
        "mail.imap.starttls.required", String.valueOf(settings.security() == Security.STARTTLS));
    all.put("mail.imap.ssl.checkserveridentity", "true");
    all.put("mail.imap.connectiontimeout", String.valueOf(timeout.toMillis()));
    all.put("mail.imap.timeout", String.valueOf(timeout.toMillis()));
    if (settings.oauth2() != null) {
      all.put("mail.imap.auth.mechanisms", "XOAUTH2");
    }
    return all;
  }
}
