package dev.switchboard.inbound.webhook;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.channel.webhook.Webhooks.SizeLimit;
import dev.switchboard.platform.config.SwitchboardConfig;
import io.quarkus.runtime.configuration.MemorySize;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;
import java.lang.reflect.Proxy;
import java.math.BigInteger;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RequestBodiesTest {
  private static final MemorySize ROOM_FOR_ONE_REQUEST = new MemorySize(BigInteger.valueOf(3_000));
  private static final SizeLimit LIMIT = new SizeLimit(1_000, "LIMIT");

  private final RequestBodies bodies = new RequestBodies(stub(SwitchboardConfig.class));

  @Test
  void aRequestIsChargedUntilItsHandlerEndsEvenIfItsClientHangsUp() {
    CompletableFuture<String> commit = new CompletableFuture<>();
    read(commit).cancel(true);
    assertThat(read(completedFuture("stored"))).isCompletedExceptionally();

    commit.complete("stored");
    assertThat(read(completedFuture("stored"))).isCompletedWithValue("stored");
  }

  private CompletableFuture<String> read(CompletableFuture<String> commit) {
    return bodies.read(stub(RoutingContext.class), LIMIT, body -> commit);
  }

  /** Stands in for the configuration, or for a request whose empty body arrives at once. */
  private static <T> T stub(Class<T> type) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) ->
                switch (method.getName()) {
                  case "maxBytes" -> ROOM_FOR_ONE_REQUEST;
                  case "getHeader" -> null;
                  case "isEnded", "cancelTimer" -> false;
                  case "setTimer" -> 1L;
                  case "endHandler" -> {
                    ((Handler<?>) arguments[0]).handle(null);
                    yield self;
                  }
                  default -> stub(method.getReturnType());
                }));
  }
}
