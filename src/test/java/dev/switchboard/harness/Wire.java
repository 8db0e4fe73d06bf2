package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A TCP relay in front of a test's own server on loopback, which can be cut or stalled. */
public final class Wire implements AutoCloseable {
  public final int port;

  private final TcpRelay relay;
  private final AtomicInteger answersToLose = new AtomicInteger();

  private long allowance = Long.MAX_VALUE;

  public Wire(int serverPort) {
    this(serverPort, () -> answer -> true);
  }

  /** Each connection gets its own predicate, which sees every answer and picks those to be lost. */
  public Wire(int serverPort, Supplier<Predicate<String>> picker) {
    relay = new TcpRelay(serverPort, client -> this::pass, client -> losing(picker.get()));
    port = relay.port;
  }

  /** Closes every connection. New ones work. */
  public void cut() {
    relay.cut();
  }

  /** Closes the connection in place of the next answers, after the server has done the work. */
  public void loseAnswers(int count) {
    answersToLose.addAndGet(count);
    Wait.until(count + " answers to be lost", () -> answersToLose.get() == 0);
  }

  /** Lets this many more bytes reach the server, and then none; no connection closes. */
  public synchronized void stallAfter(long bytes) {
    allowance = bytes;
  }

  public synchronized void resume() {
    allowance = Long.MAX_VALUE;
    notifyAll();
  }

  @Override
  public void close() throws IOException {
    relay.close();
    resume();
  }

  private TcpRelay.Forwarder losing(Predicate<String> picked) {
    return (bytes, length, out) -> {
      if (picked.test(new String(bytes, 0, length, ISO_8859_1))
          && answersToLose.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
        throw new IOException("The answer is lost");
      }
      out.write(bytes, 0, length);
    };
  }

  private void pass(byte[] bytes, int length, OutputStream out)
      throws IOException, InterruptedException {
    for (int sent = 0; sent < length; ) {
      int part = allowed(length - sent);
      out.write(bytes, sent, part);
      sent += part;
    }
  }

  private synchronized int allowed(int wanted) throws InterruptedException {
    while (allowance == 0) {
      wait();
    }
    int granted = (int) Math.min(wanted, allowance);
    allowance -= granted;
    return granted;
  }
}
