package dev.switchboard.provider.email.imap;

import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.settings.ImapSettings;
import dev.switchboard.provider.email.settings.Security;
import jakarta.mail.FetchProfile;
import jakarta.mail.Flags;
import jakarta.mail.Folder;
import jakarta.mail.Message;
import jakarta.mail.MessageRemovedException;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.UIDFolder;
import jakarta.mail.URLName;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.eclipse.angus.mail.iap.ConnectionException;
import org.eclipse.angus.mail.iap.ProtocolException;
import org.eclipse.angus.mail.iap.Response;
import org.eclipse.angus.mail.imap.IMAPFolder;
import org.eclipse.angus.mail.imap.IMAPMessage;
import org.eclipse.angus.mail.imap.IMAPStore;
import org.eclipse.angus.mail.imap.protocol.IMAPProtocol;
import org.jspecify.annotations.Nullable;

/** One connection to one folder. It only reads, so flags stay as people left them. */
final class Mailbox implements AutoCloseable {
  private static final int PAGE_SIZE = 500;
  private static final ThreadFactory TIMERS = Threads.named("imap-idle");

  /** A mail as the folder lists it. */
  record Listed(long uid, boolean seen, Instant receivedAt, long size) {}

  private final ImapSettings settings;
  private final Duration timeout;
  private final Sockets sockets = new Sockets();
  private final IMAPStore store;
  private @Nullable IMAPFolder folder;
  private final Deque<Message> unlisted = new ArrayDeque<>();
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
    unlisted.clear();
    return folder.getUIDValidity();
  }

  long highestUid() throws MessagingException {
    return countAtOpen == 0 ? 0 : folder().getUID(folder().getMessage(countAtOpen));
  }

  /** Returns the next page of mail above this UID, oldest first. */
  List<Listed> after(long uid) throws MessagingException {
    if (unlisted.isEmpty()) {
      unlisted.addAll(newerThan(uid));
    }
    return describe(
        Stream.generate(unlisted::remove)
            .limit(Math.min(PAGE_SIZE, unlisted.size()))
            .toArray(Message[]::new));
  }

  /** The result is empty if the mail has left the folder. */
  Optional<Listed> find(long uid) throws MessagingException {
    Message message = folder().getMessageByUID(uid);
    return message == null ? Optional.empty() : describe(message).stream().findFirst();
  }

  private List<Message> newerThan(long uid) throws MessagingException {
    List<Message> newer = new ArrayList<>();
    // A range that ends in * always holds the last mail, even one below the range's start.
    for (Message message :
        countAtOpen == 0 ? new Message[0] : folder().getMessagesByUID(uid + 1, UIDFolder.LASTUID)) {
      if (message != null && !message.isExpunged() && folder().getUID(message) > uid) {
        newer.add(message);
      }
    }
    newer.sort(Comparator.comparingInt(Message::getMessageNumber));
    return newer;
  }

  private List<Listed> describe(Message... page) throws MessagingException {
    FetchProfile wanted = new FetchProfile();
    wanted.add(FetchProfile.Item.FLAGS);
    wanted.add(FetchProfile.Item.SIZE);
    wanted.add(IMAPFolder.FetchProfileItem.INTERNALDATE);
    folder().fetch(page, wanted);
    List<Listed> listed = new ArrayList<>();
    for (Message message : page) {
      if (!message.isExpunged()) {
        Instant received =
            message.getReceivedDate() == null
                ? Instant.now()
                : message.getReceivedDate().toInstant();
        long uid = folder().getUID(message);
        long size = ((IMAPMessage) message).getSizeLong();
        listed.add(new Listed(uid, message.isSet(Flags.Flag.SEEN), received, size));
      }
    }
    return listed;
  }

  /** Streams the mail's bytes as the server has them. */
  InputStream read(long uid) throws MessagingException {
    IMAPMessage message = (IMAPMessage) folder().getMessageByUID(uid);
    if (message == null) {
      throw new MessageRemovedException();
    }
    return message.getMimeStream();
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
    all.put("mail.imap.peek", "true");
    all.put("mail.imap.fetchsize", String.valueOf(1024 * 1024));
    if (settings.oauth2() != null) {
      all.put("mail.imap.auth.mechanisms", "XOAUTH2");
    }
    return all;
  }
}
