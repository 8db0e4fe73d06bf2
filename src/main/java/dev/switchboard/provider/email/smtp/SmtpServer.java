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
import java.io.IOException;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Function;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Connects to one profile's server, and reuses connections because servers limit sign-ins. */
final class SmtpServer {
  private static final Logger LOG = Logger.getLogger(SmtpServer.class);
  private static final Duration IDLE_TIMEOUT = Duration.ofSeconds(5);

  final Session session;

  private final SmtpSettings settings;
  private final Function<OAuth2, AccessTokens> storedTokens;
  private final Workers closer;
  private final Deque<SmtpConnection> idle = new ConcurrentLinkedDeque<>();

  private @Nullable AccessTokens tokens;

  SmtpServer(
      SmtpSettings settings,
      String from,
      Duration timeout,
      Workers closer,
      Function<OAuth2, AccessTokens> storedTokens) {
    this.storedTokens = storedTokens;
    this.settings = settings;
    this.closer = closer;
    Properties properties = new Properties();
    properties.put("mail.smtp.from", from);
    properties.put("mail.smtp.localhost", from.substring(from.lastIndexOf('@') + 1));
    properties.put("mail.smtp.ssl.enable", String.valueOf(settings.security() == Security.TLS));
    String startTls = String.valueOf(settings.security() == Security.STARTTLS);
    properties.put("mail.smtp.starttls.enable", startTls);
    properties.put("mail.smtp.starttls.required", startTls);
    properties.put("mail.smtp.ssl.checkserveridentity", "true");
    properties.put("mail.smtp.quitwait", "false");
    for (String name : List.of("connectiontimeout", "timeout", "writetimeout")) {
      properties.put("mail.smtp." + name, String.valueOf(timeout.toMillis()));
    }
    if (settings.oauth2() != null) {
      properties.put("mail.smtp.auth.mechanisms", "XOAUTH2");
    }
    this.session = Session.getInstance(properties);
  }

  /** Returns an idle connection that still works, or else connects the fresh one. */
  SmtpConnection open(SmtpConnection fresh, String mailbox) throws MessagingException, IOException {
    for (SmtpConnection reused = idle.pollLast(); reused != null; reused = idle.pollLast()) {
      if (reused.isConnected()) {
        return reused;
      }
    }
    try {
      connect(fresh, mailbox);
    } catch (AuthenticationFailedException refused) {
      if (settings.oauth2() == null) {
        throw refused;
      }
      // The access token may have been revoked, so try once more with a new one.
      synchronized (this) {
        tokens = null;
      }
      connect(fresh, mailbox);
    }
    return fresh;
  }

  void release(SmtpConnection connection) {
    long since = System.nanoTime();
    connection.idleSince = since;
    idle.addLast(connection);
    closer.after(
        IDLE_TIMEOUT,
        () -> {
          if (connection.idleSince == since && idle.remove(connection)) {
            close(connection);
          }
        });
  }

  static void close(SmtpConnection connection) {
    try {
      connection.close();
    } catch (MessagingException e) {
      LOG.debug("A connection to a mail server did not close cleanly");
    }
  }

  private void connect(SmtpConnection connection, String mailbox)
      throws MessagingException, IOException {
    Secret secret =
        settings.oauth2() == null ? settings.password() : accessToken(settings.oauth2());
    connection.connect(
        settings.host(),
        settings.port(),
        secret == null ? null : requireNonNullElse(settings.username(), mailbox),
        secret == null ? null : secret.reveal());
  }

  private synchronized Secret accessToken(OAuth2 oauth2) throws IOException {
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
