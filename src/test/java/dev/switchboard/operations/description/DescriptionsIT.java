package dev.switchboard.operations.description;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.description.Descriptions.ALL;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Shared;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The other tests check traffic against the files, so this checks that a node serves those. */
class DescriptionsIT {
  private static Http.Answer withoutKey(String path) {
    return Http.send(HTTP.anonymous(path)).expect(200);
  }

  @Test
  void openApiIsTheMergedFilesWithTheNodesOwnAddress() {
    JsonNode served = withoutKey("/q/openapi?format=json").json();

    assertThat(served.get("paths")).isEqualTo(ALL.openApi().get("paths"));
    assertThat(served.get("components")).isEqualTo(ALL.openApi().get("components"));
    assertThat(served.at("/servers/0/url").asText()).endsWith(":" + Shared.NODE.port);
    assertThat(served.at("/info/version").asText()).matches("\\d+\\.\\d+\\.\\d+.*");
    assertThat(withoutKey("/q/openapi.json").json()).isEqualTo(served);
  }

  @Test
  void theRecordsAreDescribed() {
    JsonNode served = withoutKey("/q/asyncapi?format=json").json();

    assertThat(served.get("channels")).isEqualTo(ALL.asyncApi().get("channels"));
    assertThat(served.get("components")).isEqualTo(ALL.asyncApi().get("components"));
    assertThat(withoutKey("/q/schemas/event.json").json()).isEqualTo(ALL.jsonSchema("Event"));
    assertThat(withoutKey("/q/schemas/action.json").json()).isEqualTo(ALL.jsonSchema("Action"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/q/openapi", "/q/asyncapi"})
  void yamlIsTheDefaultAndSaysTheSameAsJson(String path) throws IOException {
    Http.Answer yaml = withoutKey(path);
    Http.Answer json = Http.send(HTTP.anonymous(path).header("Accept", "application/json"));

    assertThat(yaml.header("Content-Type")).startsWith("application/yaml");
    assertThat(ApiDescriptions.YAML.readTree(yaml.text())).isEqualTo(json.expect(200).json());
  }
}
