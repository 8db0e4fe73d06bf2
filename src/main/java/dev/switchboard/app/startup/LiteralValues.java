package dev.switchboard.app.startup;

import io.smallrye.config.ConfigSourceInterceptor;
import io.smallrye.config.ConfigSourceInterceptorContext;
import io.smallrye.config.ConfigValue;
import io.smallrye.config.Priorities;
import jakarta.annotation.Priority;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Gives Quarkus values that it must not rewrite. A system property would not do, because Quarkus
 * expands the expressions in those too. The priority puts this just before that expansion.
 */
@Priority(Priorities.LIBRARY + 310)
public final class LiteralValues implements ConfigSourceInterceptor {
  /**
   * Quarkus instantiates this class itself, so the values are static. The key is the variable,
   * because Quarkus asks for a Kafka setting under each of its spellings.
   */
  private static final Map<String, String> VALUES = new ConcurrentHashMap<>();

  static void set(String name, String value) {
    VALUES.put(EarlyConfig.variable(name), value);
  }

  static Optional<String> find(String name) {
    return Optional.ofNullable(VALUES.get(EarlyConfig.variable(name)));
  }

  @Override
  public @Nullable ConfigValue getValue(ConfigSourceInterceptorContext context, String name) {
    return find(name)
        .map(
            value ->
                ConfigValue.builder()
                    .withName(name)
                    .withValue(value)
                    .withRawValue(value)
                    .withConfigSourceName("LiteralValues")
                    .build())
        .orElseGet(() -> context.proceed(name));
  }
}
