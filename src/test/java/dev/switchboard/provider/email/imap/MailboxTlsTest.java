package dev.switchboard.provider.email.imap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.switchboard.harness.LoopbackCertificate;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.settings.ImapSettings;
import jakarta.mail.MessagingException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MailboxTlsTest {
  private static final Secret PASSWORD = new Secret("changeit");

  @Test
  void aTrustedCertificateCountsOnlyForItsOwnHost(@TempDir Path folder) throws Exception {
    LoopbackCertificate certificate = new LoopbackCertificate(folder);
    System.setProperty("greenmail.tls.keystore.file", certificate.keys.toString());
    GreenMail server = new GreenMail(new ServerSetup(0, "127.0.0.1", "imaps"));
    server.start();
    server.setUser("ann", PASSWORD.reveal());
    try (Mailbox named = mailbox("127.0.0.1", server);
        Mailbox misnamed = mailbox("localhost", server)) {
      named.connect(PASSWORD);
      assertThat(named.open()).isPositive();
      assertThatThrownBy(() -> misnamed.connect(PASSWORD))
          .isInstanceOf(MessagingException.class)
          .hasStackTraceContaining("matching localhost");
    } finally {
      server.stop();
      certificate.close();
    }
  }

  private static Mailbox mailbox(String host, GreenMail server) {
    return new Mailbox(
        new ImapSettings(
            host, server.getImaps().getPort(), null, "ann", PASSWORD, null, null, null, null, null),
        Duration.ofSeconds(30));
  }
}
