package dev.switchboard.provider.email;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.harness.Http;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.settings.EmailSettings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EmailSettingsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'smtp':{}                                             | smtp.host is required
          'smtp':{'host':'smtp://h'}                            | smtp.host must be a name or an address
          'smtp':{'host':'h','port':0}                          | smtp.port must be 1 to 65535
          'smtp':{'host':'h','username':'a\\nb'}                | smtp.username must be one line
          'imap':{'host':'h','password':'p'}                    | imap.username is required
          'imap':{'host':'h','password':'p','username':'u','folder':''}      | imap.folder must be 1 to 320
          'imap':{'host':'h','password':'p','username':'u','poll_seconds':0} | imap.poll_seconds must be 1 to 1500
          'messages_per_second':0                               | messages_per_second must be 1 or more
          """)
  void aFaultNamesItsField(String fields, String error) {
    assertThatThrownBy(() -> bind(fields)).hasMessageStartingWith(error);
  }

  @ParameterizedTest
  @CsvSource({
    "'', is required",
    "ftp://localhost, must be an http or https address",
    "http://localhost:1@login.example/, must be an http or https address",
    "http://login.example/token, must be https",
    "http://localhost.example/token, must be https"
  })
  void aTokenUrlMustNotExposeSecrets(String url, String error) {
    assertThatThrownBy(() -> bindTokenUrl(url))
        .hasMessageStartingWith("smtp.oauth2.token_url " + error);
  }

  @ParameterizedTest
  @ValueSource(strings = {"HTTPS://login.example/t", "http://localhost", "http://[::1]:81/t"})
  void aTokenUrlMayBeHttpsOrLoopback(String url) {
    assertThat(bindTokenUrl(url).smtp().oauth2().tokenUrl()).isEqualTo(url);
  }

  private static EmailSettings bindTokenUrl(String url) {
    return bind(
        "'smtp':{'host':'h','oauth2':{'token_url':'%s','client_id':'c','client_secret':'s'}}"
            .formatted(url));
  }

  private static EmailSettings bind(String fields) {
    return JsonBinder.bind(
        Json.read(Http.json("{'address':'a@shop.example'," + fields + "}")), EmailSettings.class);
  }
}
