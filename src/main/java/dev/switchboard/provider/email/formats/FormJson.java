package dev.switchboard.provider.email.formats;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;

/** The JSON that providers put inside form fields. */
final class FormJson {
  private static final ObjectMapper JSON = new ObjectMapper();

  private FormJson() {}

  /** A field that is absent or broken reads as missing: the rest of the mail is still of use. */
  static JsonNode field(Form form, String name) throws IOException {
    String text = form.text(name);
    try {
      return text == null ? MissingNode.getInstance() : JSON.readTree(text);
    } catch (JsonProcessingException broken) {
      return MissingNode.getInstance();
    }
  }
}
