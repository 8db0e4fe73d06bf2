package dev.switchboard.provider.email.smtp;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.AccessTokens;
import dev.switchboard.provider.email.settings.OAuth2;
import dev.switchboard.provider.email.settings.Security;
import dev.switchboard.provider.email.settings.SmtpSettings;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.URLName;
import java.io.IOException;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Function;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One profile's mail server. Connections are kept for a moment, since servers limit sign-ins. */
final class SmtpServer {
  private static final Logger LOG = Logger.getLogger(SmtpServer.class);
  private static final Duration IDLE = Duration.ofSeconds(5);

  final Session session;

  private final SmtpSettings settings;
  private final Function<OAuth2, AccessTokens> storedTokens;
  private final Workers closer;
  private final Deque<Connection> idle = new ConcurrentLinkedDeque<>();

  private @Nullable AccessTokens tokens;

  /** Knows whether the server has been given the end of the current mail. */
  static final class Connection extends SMTPTransport {
    boolean handedOver;
    private volatile long idleSince;

    Connection(Session session) {
      super(session, new URLName("smtp", null, -1, null, null, null));
    }

    @Override
    protected void finishData() throws IOException, MessagingException {
      handedOver = true;
      super.finishData();
    }
  }

  SmtpServer(
      SmtpSettings settings,
      String from,
      Duration timeout,
      Workers closer,
      Function<OAuth2, AccessTokens> storedTokens) {
    this.storedTokens = storedTokens;
    this.settings = settings;
    this.closer = closer;
    OAuth2 oauth2 = settings.oauth2();
    Properties all = new Properties();
    all.put("mail.smtp.from", from);
    all.put("mail.smtp.localhost", from.substring(from.lastIndexOf('@') + 1));
    all.put("mail.smtp.ssl.enable", String.valueOf(settings.security() == Security.TLS));
    all.put("mail.smtp.starttls.enable", String.valueOf(settings.security() == Security.STARTTLS));
    all.put(
        "mail.smtp.starttls.required", String.valueOf(settings.security() == Security.STARTTLS));
    all.put("mail.smtp.ssl.checkserveridentity", "true");
    all.put("mail.smtp.quitwait", "false");
    for (String wait : List.of("connectiontimeout", "timeout", "writetimeout")) {
      all.put("mail.smtp." + wait, String.valueOf(timeout.toMillis()));
    }
    if (oauth2 != null) {
      all.put("mail.smtp.auth.mechanisms", "XOAUTH2");
    }
    this.session = Session.getInstance(all);
  }

  /** A kept connection if it still answers, else this one, signed in. */
  Connection open(Connection fresh, String mailbox)
      throws MessagingException, IOException, InterruptedException {
    for (Connection kept = idle.pollLast(); kept != null; kept = idle.pollLast()) {
      if (kept.isConnected()) {
        kept.handedOver = false;
        return kept;
      }
    }
    try {
      connect(fresh, mailbox);
    } catch (AuthenticationFailedException refused) {
      if (settings.oauth2() == null) {
        throw refused;
      }
      synchronized (this) {
        tokens = null;
      }
      connect(fresh, mailbox);
    }
    return fresh;
  }

  void keep(Connection connection) {
    long since = System.nanoTime();
    connection.idleSince = since;
    idle.addLast(connection);
    closer.after(
        IDLE,
        () -> {
          if (connection.idleSince == since && idle.remove(connection)) {
            close(connection);
          }
        });
  }

  static void close(Connection connection) {
    try {
      connection.close();
    } catch (MessagingException e) {
      LOG.debug("A connection to a mail server did not close cleanly");
    }
  }

  private void connect(Connection connection, String mailbox)
      throws MessagingException, IOException, InterruptedException {
    Secret secret =
        settings.oauth2() == null ? settings.password() : accessToken(settings.oauth2());
    connection.connect(
        settings.host(),
        settings.port(),
        secret == null ? null : requireNonNullElse(settings.username(), mailbox),
        secret == null ? null : secret.reveal());
  }

  private synchronized Secret accessToken(OAuth2 oauth2) throws IOException, InterruptedException {
    try {
      if (tokens != null) {
        return tokens.current();
      }
    } catch (IOException refused) {
      LOG.debug("Another node may have renewed the refresh token, so it is read again");
    }
    tokens = storedTokens.apply(oauth2);
    return tokens.current();
  }
}
