package dev.switchboard.platform.api;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.switchboard.platform.json.Json;
import io.quarkus.jackson.ObjectMapperCustomizer;
import jakarta.inject.Singleton;

/** Gives the API's answers the same JSON conventions that events have. */
@Singleton
final class ApiObjectMapperCustomizer implements ObjectMapperCustomizer {
  @Override
  public void customize(ObjectMapper mapper) {
    Json.configure(mapper);
  }

  @Override
  public int priority() {
    return MINIMUM_PRIORITY;
  }
}
