package dev.switchboard.harness.description;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.description.Descriptions.Operation;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Fails a test whose traffic differed from the descriptions. JUnit registers it for every class,
 * but it works only while a class named {@code *IT} runs, so benchmarks, drills and the writer that
 * runs a released jar do not pay for it. It reports after the test, because a test that polls or
 * expects a failure would swallow an exception from the call itself.
 */
public final class DescriptionCheck
    implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
  private static final String ADVICE =
      """
      The node differs from its description in src/main/resources/dev/switchboard. Correct one of them,
      or mark a test that sends a lenient spelling on purpose with @LenientRequests.
      """;

  private static final BlockingQueue<String> mismatches = new LinkedBlockingQueue<>();
  private static final AtomicInteger runningClasses = new AtomicInteger();
  private static final AtomicInteger runningLenientTests = new AtomicInteger();

  /** Every new consumer reads the topics from their beginning, so it sees most records again. */
  private static final Set<String> checkedRecords = ConcurrentHashMap.newKeySet();

  private static final AtomicInteger checkedAnswers = new AtomicInteger();

  public static int answersChecked() {
    return checkedAnswers.get();
  }

  public static int recordsChecked() {
    return checkedRecords.size();
  }

  public static void checkExchange(HttpResponse<byte[]> response) {
    if (runningClasses.get() > 0) {
      HttpRequest request = response.request();
      Descriptions.operation(request.method(), request.uri().getRawPath())
          .ifPresent(operation -> checkExchange(operation, request, response));
    }
  }

  private static void checkExchange(
      Operation operation, HttpRequest request, HttpResponse<byte[]> response) {
    checkedAnswers.incrementAndGet();
    int status = response.statusCode();
    String contentType = response.headers().firstValue("Content-Type").orElse("");
    mismatches.addAll(Mismatches.ofAnswer(operation, status, contentType, response.body()));
    // A webhook's body is the provider's to define, and even one that cannot be read gets a 200.
    if (status / 100 == 2
        && operation.template().startsWith("/api/")
        && runningLenientTests.get() == 0) {
      String sent = operation.requestSchema().isMissingNode() ? "" : bodyOf(request);
      mismatches.addAll(Mismatches.ofRequest(operation, request.uri(), sent));
    }
  }

  public static void checkRecord(
      String topic, String key, Map<String, String> headers, JsonNode value) {
    if (runningClasses.get() > 0
        && checkedRecords.add(topic + headers.get("ce_id") + headers.get("ce_replayid"))) {
      mismatches.addAll(Mismatches.ofRecord(topic, key, headers, value));
    }
  }

  public static void checkWebhook(Map<String, List<String>> headers, String body) {
    if (runningClasses.get() > 0) {
      mismatches.addAll(Mismatches.ofWebhook(headers, body));
    }
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    if (isIntegrationTest(context)) {
      runningClasses.incrementAndGet();
    }
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    if (isLenient(context)) {
      runningLenientTests.incrementAndGet();
    }
  }

  @Override
  public void afterEach(ExtensionContext context) {
    if (isLenient(context)) {
      runningLenientTests.decrementAndGet();
    }
    report();
  }

  @Override
  public void afterAll(ExtensionContext context) {
    if (isIntegrationTest(context)) {
      runningClasses.decrementAndGet();
    }
    report();
  }

  private static boolean isIntegrationTest(ExtensionContext context) {
    return context.getRequiredTestClass().getSimpleName().endsWith("IT");
  }

  private static boolean isLenient(ExtensionContext context) {
    return context.getRequiredTestMethod().isAnnotationPresent(LenientRequests.class);
  }

  private static void report() {
    List<String> found = new ArrayList<>();
    mismatches.drainTo(found);
    if (!found.isEmpty()) {
      throw new AssertionError(
          ADVICE + String.join("\n", found.stream().distinct().limit(10).toList()));
    }
  }

  /** Reads the request's publisher a second time, which the JDK's own publishers allow. */
  private static String bodyOf(HttpRequest request) {
    HttpResponse.BodySubscriber<String> text = HttpResponse.BodySubscribers.ofString(UTF_8);
    request
        .bodyPublisher()
        .orElseThrow()
        .subscribe(
            new Flow.Subscriber<ByteBuffer>() {
              @Override
              public void onSubscribe(Flow.Subscription subscription) {
                text.onSubscribe(subscription);
              }

              @Override
              public void onNext(ByteBuffer bytes) {
                text.onNext(List.of(bytes));
              }

              @Override
              public void onError(Throwable failure) {
                text.onError(failure);
              }

              @Override
              public void onComplete() {
                text.onComplete();
              }
            });
    return text.getBody().toCompletableFuture().join();
  }
}
