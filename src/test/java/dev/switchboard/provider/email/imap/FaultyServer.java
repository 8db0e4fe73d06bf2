package dev.switchboard.provider.email.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.switchboard.platform.concurrent.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** An IMAP server on loopback with one folder, whose answers to FETCH and SEARCH a test spoils. */
final class FaultyServer implements AutoCloseable {
  private static final Pattern FETCH = Pattern.compile("(UID )?FETCH (\\S+) \\((.*)\\)");
  private static final Pattern RANGE = Pattern.compile("BODY.PEEK\\[]<(\\d+)\\.(\\d+)>");
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("dd-MMM-yyyy HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);

  record Stored(long uid, String text, Instant receivedAt, boolean seen) {}

  /** The untagged lines, and the result. */
  record Answer(List<String> lines, String result) {
    static final Answer REFUSED = new Answer(List.of(), "NO Some messages could not be FETCHed");
    static final Answer EMPTY = new Answer(List.of(), "OK Done");

    Answer without(Predicate<String> unwanted) {
      return new Answer(lines.stream().filter(unwanted.negate()).toList(), result);
    }

    Answer replacing(String regex, String replacement) {
      return new Answer(
          lines.stream().map(line -> line.replaceFirst(regex, replacement)).toList(), result);
    }
  }

  private record Fault(Pattern command, AtomicInteger left, UnaryOperator<Answer> change) {}

  final List<Stored> mails = new CopyOnWriteArrayList<>();
  final AtomicInteger spoiled = new AtomicInteger();
  volatile long uidValidity = 1;

  /** How far the listed sizes are off. */
  volatile int sizeError;

  /** The most bytes that one answer gives of a mail. */
  volatile int longestPiece = Integer.MAX_VALUE;

  volatile boolean ignoresRanges;

  private final List<Fault> faults = new CopyOnWriteArrayList<>();
  private final ServerSocket listener = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());

  FaultyServer() throws IOException {
    Threads.named("faulty-imap").newThread(this::accept).start();
  }

  int port() {
    return listener.getLocalPort();
  }

  /** The UIDs are 10, 20 and so on, so that none is a sequence number. */
  void add(String text, Instant receivedAt, boolean seen) {
    mails.add(new Stored(10L * (mails.size() + 1), text, receivedAt, seen));
  }

  /** Changes the next answers to the commands in which the pattern is found. */
  void spoil(String command, int times, UnaryOperator<Answer> change) {
    faults.add(new Fault(Pattern.compile(command), new AtomicInteger(times), change));
  }

  void mend() {
    faults.clear();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }

  private void accept() {
    while (!listener.isClosed()) {
      try (Socket client = listener.accept()) {
        serve(client);
      } catch (IOException ended) {
        // The reader has hung up, and may connect again.
      }
    }
  }

  private void serve(Socket client) throws IOException {
    var in = new BufferedReader(new InputStreamReader(client.getInputStream(), ISO_8859_1));
    client.getOutputStream().write("* OK Ready\r\n".getBytes(ISO_8859_1));
    List<Stored> folder = List.of();
    for (String line; (line = in.readLine()) != null; ) {
      String[] tagAndCommand = line.split(" ", 2);
      String command = tagAndCommand[1];
      folder = command.startsWith("EXAMINE") ? List.copyOf(mails) : folder;
      Answer answer = withFaults(command, answer(command, folder));
      String lines =
          answer.lines().stream().map(one -> "* " + one + "\r\n").collect(Collectors.joining());
      client
          .getOutputStream()
          .write((lines + tagAndCommand[0] + " " + answer.result() + "\r\n").getBytes(ISO_8859_1));
    }
  }

  private Answer withFaults(String command, Answer right) {
    for (Fault fault : faults) {
      if (fault.command().matcher(command).find() && fault.left().getAndDecrement() > 0) {
        spoiled.incrementAndGet();
        return fault.change().apply(right);
      }
    }
    return right;
  }

  private Answer answer(String command, List<Stored> folder) {
    List<String> lines = new ArrayList<>();
    Matcher fetch = FETCH.matcher(command);
    if (command.equals("CAPABILITY")) {
      lines.add("CAPABILITY IMAP4rev1");
    } else if (command.startsWith("EXAMINE")) {
      lines.add(folder.size() + " EXISTS");
      lines.add("OK [UIDVALIDITY " + uidValidity + "] Valid");
    } else if (command.equals("UID SEARCH ALL")) {
      lines.add(
          folder.stream()
              .map(mail -> " " + mail.uid())
              .collect(Collectors.joining("", "SEARCH", "")));
    } else if (fetch.matches()) {
      boolean byUid = fetch.group(1) != null;
      for (int number = 1; number <= folder.size(); number++) {
        Stored mail = folder.get(number - 1);
        if (isIn(fetch.group(2), byUid ? mail.uid() : number, number == folder.size())) {
          lines.add(number + " FETCH (UID " + mail.uid() + items(fetch.group(3), mail) + ")");
        }
      }
    }
    return new Answer(lines, "OK Done");
  }

  private static boolean isIn(String set, long id, boolean isLast) {
    for (String range : set.split(",", -1)) {
      String[] ends = range.split(":", -1);
      String end = ends[ends.length - 1];
      boolean started = id >= Long.parseLong(ends[0]);
      if (end.equals("*") ? started || isLast : started && id <= Long.parseLong(end)) {
        return true;
      }
    }
    return false;
  }

  private String items(String wanted, Stored mail) {
    StringBuilder items = new StringBuilder();
    if (wanted.contains("FLAGS")) {
      items.append(mail.seen() ? " FLAGS (\\Seen)" : " FLAGS ()");
    }
    if (wanted.contains("RFC822.SIZE")) {
      items.append(" RFC822.SIZE ").append(mail.text().length() + sizeError);
    }
    if (wanted.contains("INTERNALDATE")) {
      items.append(" INTERNALDATE \"").append(DATE.format(mail.receivedAt())).append('"');
    }
    Matcher range = RANGE.matcher(wanted);
    if (range.find()) {
      String text = mail.text();
      int start = Math.min(Integer.parseInt(range.group(1)), text.length());
      int length = Math.min(Integer.parseInt(range.group(2)), longestPiece);
      String piece =
          ignoresRanges ? text : text.substring(start, Math.min(start + length, text.length()));
      items.append(ignoresRanges ? " BODY[]" : " BODY[]<" + range.group(1) + ">");
      items.append(" {").append(piece.length()).append("}\r\n").append(piece);
    }
    return items.toString();
  }
}
