package dev.switchboard.platform.tracing;

import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.TracerProvider;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.quarkus.runtime.ShutdownEvent;
import io.vertx.ext.web.RoutingContext;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records a span for each request and for each Kafka record that it causes. Quarkus's extension is
 * not used, because it exports URLs, which hold phone numbers and tokens. Without an OTLP endpoint
 * nothing is recorded, and a caller's context is only passed on.
 */
@Singleton
public final class Tracing {
  private static final String SCOPE = "switchboard";
  private static final String CONTEXT_KEY = Trace.class.getName();
  private static final W3CTraceContextPropagator W3C = W3CTraceContextPropagator.getInstance();

  private static final Map<String, String> DEFAULTS =
      Map.of(
          "otel.service.name", "switchboard",
          "otel.exporter.otlp.protocol", "http/protobuf",
          "otel.metrics.exporter", "none",
          "otel.logs.exporter", "none");

  private static final TextMapGetter<Trace> HEADERS =
      new TextMapGetter<>() {
        @Override
        public Iterable<String> keys(Trace trace) {
          return W3C.fields();
        }

        @Override
        public @Nullable String get(@Nullable Trace trace, String header) {
          return trace == null
              ? null
              : header.equals(Trace.PARENT) ? trace.parent() : trace.state();
        }
      };

  private final @Nullable OpenTelemetrySdk sdk;
  private final Tracer tracer;

  Tracing() {
    sdk =
        Stream.of("OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")
                .map(System::getenv)
                .anyMatch(endpoint -> endpoint != null && !endpoint.isBlank())
            ? AutoConfiguredOpenTelemetrySdk.builder()
                .addPropertiesSupplier(() -> DEFAULTS)
                .setServiceClassLoader(Tracing.class.getClassLoader())
                .disableShutdownHook()
                .build()
                .getOpenTelemetrySdk()
            : null;
    tracer = sdk == null ? TracerProvider.noop().get(SCOPE) : sdk.getTracer(SCOPE);
  }

  /** This runs after the relay has stopped, so that its last spans are exported. */
  void stop(@Observes @Priority(Integer.MAX_VALUE) ShutdownEvent event) {
    if (sdk != null) {
      sdk.shutdown().join(2, TimeUnit.SECONDS);
    }
  }

  /** Begins a request's span. The route must be a template that holds no data from the request. */
  public void begin(RoutingContext request, String route) {
    String parent = request.request().getHeader(Trace.PARENT);
    if (sdk == null && parent == null) {
      return;
    }
    String state = request.request().getHeader(Trace.STATE);
    Span span =
        tracer
            .spanBuilder(route)
            .setSpanKind(SpanKind.SERVER)
            .setParent(contextOf(parent == null ? null : new Trace(parent, state)))
            .setAttribute("http.request.method", request.request().method().name())
            .startSpan();
    request.put(CONTEXT_KEY, traceOf(span));
    request.addEndHandler(
        ended -> {
          int status = request.response().getStatusCode();
          span.setAttribute("http.response.status_code", status)
              .setStatus(status >= 500 || ended.failed() ? StatusCode.ERROR : StatusCode.UNSET)
              .end();
        });
  }

  public static @Nullable Trace of(RoutingContext request) {
    return request.get(CONTEXT_KEY);
  }

  /** Begins a span that ends when the record is sent, and returns the context for its headers. */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
  public @Nullable Trace beginSend(Trace cause, String topic, UUID id, CompletableFuture<?> sent) {
    Span span =
        tracer
            .spanBuilder("send " + topic)
            .setSpanKind(SpanKind.PRODUCER)
            .setParent(contextOf(cause))
            .setAttribute("messaging.system", "kafka")
            .setAttribute("messaging.operation.name", "send")
            .setAttribute("messaging.destination.name", topic)
            .setAttribute("messaging.message.id", id.toString())
            .startSpan();
    sent.whenComplete(
        (done, failure) ->
            span.setStatus(failure == null ? StatusCode.UNSET : StatusCode.ERROR).end());
    return traceOf(span);
  }

  private static Context contextOf(@Nullable Trace trace) {
    return W3C.extract(Context.root(), trace, HEADERS);
  }

  /** Returns null if the span has no valid context, as happens after a malformed header. */
  private static @Nullable Trace traceOf(Span span) {
    Map<String, String> headers = new HashMap<>();
    W3C.inject(Context.root().with(span), null, (none, name, value) -> headers.put(name, value));
    String parent = headers.get(Trace.PARENT);
    return parent == null ? null : new Trace(parent, headers.get(Trace.STATE));
  }
}
