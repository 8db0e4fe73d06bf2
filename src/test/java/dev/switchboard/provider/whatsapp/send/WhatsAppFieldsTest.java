package dev.switchboard.provider.whatsapp.send;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WhatsAppFieldsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          null | params is required
          {"text":{}} | params.text.body is required
          {"list":{"body":"b"}} | params.list.action is required
          {"list":{"action":{"button":"b","sections":[null]}}} | sections[0] is required
          {"buttons":{"body":"b","buttons":[null]}} | params.buttons.buttons[0] is required
          {"media":{"files":[null]}} | params.media.files[0] is required
          {"menu":{"body":"b","options":[null]}} | params.menu.options[0] is required
          {"location":{"latitude":1}} | params.location.longitude is required
          {"location":{"latitude":90.5,"longitude":0}} | latitude must be from -90 to 90
          {"location":{"latitude":"NaN","longitude":0}} | latitude must be from -90 to 90
          {"whatsapp_format":{"convert_from":"html"}} | convert_from must be markdown
          """)
  void aMissingOrFaultyFieldIsNamed(String params, String error) {
    String fields = "{\"message_type\":\"text\",\"params\":" + params + "}";
    assertThatThrownBy(() -> JsonBinder.bind(Json.read(fields), WhatsAppFields.class))
        .isInstanceOf(RequestException.class)
        .hasMessageContaining(error);
  }
}
