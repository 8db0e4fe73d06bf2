package dev.switchboard.provider.email.smtp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.harness.LoopbackCertificate;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.settings.Security;
import dev.switchboard.provider.email.settings.SmtpSettings;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;

class SmtpTlsTest {
  private static LoopbackCertificate certificate;

  @BeforeAll
  static void trust(@TempDir Path folder) throws Exception {
    certificate = new LoopbackCertificate(folder);
  }

  @AfterAll
  static void distrust() {
    certificate.close();
  }

  @ParameterizedTest
  @org.junit.jupiter.params.provider.EnumSource(names = {"TLS", "STARTTLS"})
  void thePasswordGoesOnlyUnderTlsToTheCertificatesOwnHost(Security security) throws Exception {
    try (SmtpStandIn relay = new SmtpStandIn(certificate.context, security == Security.TLS)) {
      assertThatThrownBy(() -> signIn("localhost", relay, security))
          .hasStackTraceContaining("matching localhost");
      assertThat(relay.count("AUTH")).isZero();
      signIn("127.0.0.1", relay, security);

      assertThat(relay.commands)
          .filteredOn(line -> line.startsWith("AUTH"))
          .singleElement()
          .asString()
          .endsWith("(TLS)");
    }
  }

  @Test
  void aServerWithoutStartTlsGetsNoPassword() throws Exception {
    try (SmtpStandIn relay = new SmtpStandIn()) {
      assertThatThrownBy(() -> signIn("127.0.0.1", relay, Security.STARTTLS))
          .hasMessageContaining("STARTTLS is required");
      assertThat(relay.count("AUTH")).isZero();
    }
  }

  private static void signIn(String host, SmtpStandIn relay, Security security) throws Exception {
    SmtpSettings settings =
        new SmtpSettings(host, relay.port(), security, "shop", new Secret("password"), null);
    SmtpServer server =
        new SmtpServer(
            settings, "help@shop.example", Duration.ofSeconds(30), new Workers("closer", 1), null);
    SmtpServer.close(server.open(new SmtpConnection(server.session), "help@shop.example"));
  }
}
