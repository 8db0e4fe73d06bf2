package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;

/** What the writer tells the test about the data: ids, keys, and the release's own answers. */
record Facts(ObjectNode all) {
  private static final ObjectMapper JSON = new ObjectMapper();

  Facts() {
    this(JSON.createObjectNode());
  }

  static Facts parse(String text) {
    return new Facts((ObjectNode) json(text));
  }

  static JsonNode json(String text) {
    try {
      return JSON.readTree(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void put(String name, String value) {
    assertThat(value).as(name).isNotEmpty();
    all.put(name, value);
  }

  String get(String name) {
    return all.required(name).asText();
  }

  String text() {
    return all.toPrettyString() + "\n";
  }
}
