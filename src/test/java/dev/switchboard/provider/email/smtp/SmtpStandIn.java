package dev.switchboard.provider.email.smtp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.platform.concurrent.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;

/** A relay on loopback, for what GreenMail cannot do: refuse, hang up, and STARTTLS. */
public final class SmtpStandIn implements AutoCloseable {
  /** In place of a reply. */
  public static final String HANG_UP = "";

  /** A reply that ends in this is followed by a reset of the connection. */
  public static final String AND_HANG_UP = ", goodbye";

  public final List<String> commands = new CopyOnWriteArrayList<>();

  /** The mails that got a 250, with LF line ends. */
  public final List<String> accepted = new CopyOnWriteArrayList<>();

  /** Each accepted mail's envelope recipients, with spaces between them. */
  public final List<String> envelopes = new CopyOnWriteArrayList<>();

  private final ServerSocket server = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
  private final ExecutorService threads =
      Executors.newCachedThreadPool(Threads.named("smtp-stand-in"));
  private final Map<String, String> script = new ConcurrentHashMap<>();
  private final Map<String, String> standing = new ConcurrentHashMap<>();
  private final SSLContext tls;
  private volatile Function<String, String> judge = mail -> "250 Ok";

  public SmtpStandIn() throws IOException {
    this(null, false);
  }

  SmtpStandIn(SSLContext tls, boolean fromTheStart) throws IOException {
    this.tls = tls;
    threads.execute(
        () -> {
          try {
            while (!server.isClosed()) {
              Socket client = server.accept();
              threads.execute(() -> serve(client, fromTheStart));
            }
          } catch (IOException closed) {
            threads.shutdownNow();
          }
        });
  }

  public int port() {
    return server.getLocalPort();
  }

  /** The next such command gets this reply. A full stop names the end of a mail. */
  public void once(String verb, String reply) {
    script.put(verb, reply);
  }

  /** Every such command gets this reply, until {@link #recover} is called. */
  public void always(String verb, String reply) {
    standing.put(verb, reply);
  }

  public void recover() {
    standing.clear();
  }

  /** The function gives the reply to each whole mail that has no scripted one. */
  public void judgeMails(Function<String, String> replyToMail) {
    judge = replyToMail;
  }

  public long count(String verb) {
    return commands.stream().filter(line -> line.startsWith(verb)).count();
  }

  private void serve(Socket plain, boolean fromTheStart) {
    try (plain) {
      Socket socket = fromTheStart ? secure(plain) : plain;
      socket.getOutputStream().write("220 relay\r\n".getBytes(UTF_8));
      if (talk(socket)) {
        talk(secure(plain));
      }
    } catch (IOException gone) {
      commands.add("(hung up)");
    }
  }

  /** True if the client asks for TLS. */
  private boolean talk(Socket socket) throws IOException {
    BufferedReader lines =
        new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    boolean inMail = false;
    StringBuilder mail = new StringBuilder();
    List<String> recipients = new ArrayList<>();
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      if (inMail && !line.equals(".")) {
        mail.append(line).append('\n');
        continue;
      }
      commands.add(line + (socket instanceof SSLSocket ? " (TLS)" : ""));
      String verb = line.split(" ", 2)[0];
      String reply = script.remove(script.containsKey(line) ? line : verb);
      if (reply == null) {
        reply = standing.getOrDefault(line, standing.get(verb));
      }
      if (reply == null) {
        reply = inMail ? judge.apply(mail.toString()) : usual(verb);
      }
      if (reply.equals(HANG_UP)) {
        return false;
      }
      if (inMail && reply.startsWith("250")) {
        accepted.add(mail.toString());
        envelopes.add(String.join(" ", recipients));
      } else if (verb.equals("MAIL")) {
        recipients.clear();
      } else if (verb.equals("RCPT") && reply.startsWith("250")) {
        recipients.add(line.replaceAll(".*<|>.*", ""));
      }
      mail.setLength(0);
      socket.getOutputStream().write((reply + "\r\n").getBytes(UTF_8));
      if (reply.endsWith(AND_HANG_UP)) {
        socket.setSoLinger(true, 0);
        lines.readLine();
        return false;
      }
      inMail = reply.startsWith("354");
      if (verb.equals("STARTTLS")) {
        return true;
      }
    }
    return false;
  }

  private String usual(String verb) {
    return switch (verb) {
      case "EHLO" ->
          "250-relay\r\n" + (tls == null ? "" : "250-STARTTLS\r\n") + "250 AUTH PLAIN XOAUTH2";
      case "STARTTLS" -> "220 Go on";
      case "AUTH" -> "235 Signed in";
      case "DATA" -> "354 Go on";
      case "QUIT" -> HANG_UP;
      default -> "250 Ok";
    };
  }

  private Socket secure(Socket plain) throws IOException {
    return tls.getSocketFactory().createSocket(plain, null, true);
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
