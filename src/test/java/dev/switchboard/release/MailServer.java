package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.switchboard.harness.TcpRelay;
import dev.switchboard.harness.Wait;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** An IMAP and SMTP server on loopback that seems to be the same one in every run. */
final class MailServer implements AutoCloseable {
  static final String USER = "help";
  static final String PASSWORD = "mail-hunter2";

  final TcpRelay imap;
  final TcpRelay smtp;
  private final GreenMail server = start();
  private final GreenMailUser user;
  private volatile boolean busy;

  MailServer() {
    user = server.setUser("help@shop.example", USER, PASSWORD);
    // GreenMail takes UIDVALIDITY from the clock, and a new one rightly makes a reader start again.
    imap =
        relay(
            server.getImap().getPort(),
            text -> text.replaceAll("UIDVALIDITY \\d+", "UIDVALIDITY 7"));
    smtp = relay(server.getSmtp().getPort(), text -> busy ? "421 Try again later\r\n" : text);
  }

  /** Puts a mail into the inbox, under the next UID. */
  void deliver(String mail) throws MessagingException {
    user.deliver(new MimeMessage(null, new ByteArrayInputStream(mail.getBytes(UTF_8))));
  }

  /** From now on the SMTP server tells every client to come back later. */
  void becomeBusy() {
    busy = true;
    smtp.cut();
  }

  /**
   * GreenMail opens a mailbox for each recipient of the envelope, so this finds blind copies too.
   */
  MimeMessage awaitMailTo(String address) {
    return Wait.withTimeout()
        .alias("a mail to " + address)
        .until(
            () ->
                server
                    .findReceivedMessages(owner -> owner.getEmail().equals(address), mail -> true)
                    .toList(),
            mails -> !mails.isEmpty())
        .get(0);
  }

  /**
   * GreenMail throws in its own thread when a client hangs up, as a killed node does, and
   * Awaitility would fail whichever wait is under way. Its threads inherit a group that ignores
   * that.
   */
  private static GreenMail start() {
    ThreadGroup threads =
        new ThreadGroup("mail-server") {
          @Override
          public void uncaughtException(Thread thread, Throwable hangUp) {}
        };
    return CompletableFuture.supplyAsync(
            () -> {
              GreenMail server =
                  new GreenMail(new ServerSetup[] {onLoopback("imap"), onLoopback("smtp")});
              server.start();
              return server;
            },
            task -> new Thread(threads, task).start())
        .join();
  }

  private static ServerSetup onLoopback(String protocol) {
    ServerSetup setup = new ServerSetup(0, "127.0.0.1", protocol);
    setup.setServerStartupTimeout(60_000);
    return setup;
  }

  private static TcpRelay relay(int port, UnaryOperator<String> toClient) {
    return new TcpRelay(
        port,
        client -> (bytes, length, out) -> out.write(bytes, 0, length),
        client ->
            (bytes, length, out) ->
                out.write(
                    toClient.apply(new String(bytes, 0, length, ISO_8859_1)).getBytes(ISO_8859_1)));
  }

  @Override
  public void close() throws IOException {
    imap.close();
    smtp.close();
    server.stop();
  }
}
