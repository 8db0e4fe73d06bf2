package dev.switchboard.platform.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConstraintsTest {
  record Line(@NotBlank @ShortText(3) String productCode, @NotNull @Min(1) Integer amount) {}

  record Order(
      @Timeout(ChronoUnit.HOURS) Double timeoutHours,
      @HttpUrl String callbackUrl,
      @Valid Line firstLine,
      List<@NotNull @Valid Line> otherLines,
      List<@ShortText(3) String> tagNames,
      Map<@ShortText(8) String, @Valid Line> namedLines) {}

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"first_line": {"amount": 1}} | first_line.product_code | is required
          {"first_line": {"product_code": " ", "amount": 1}} | first_line.product_code | is required
          {"first_line": {}} | first_line.product_code | is required
          {"timeout_hours": 0, "first_line": {"product_code": "a", "amount": 0}} | first_line.amount | must be 1 or more
          {"other_lines": [{"product_code": "a", "amount": 1}, {"product_code": "b"}]} | other_lines[1].amount | is required
          {"other_lines": [null]} | other_lines[0] | is required
          {"tag_names": ["a", "long"]} | tag_names[1] | must be 1 to 3 characters
          {"named_lines": {"myKey": {"amount": 1}}} | named_lines.myKey.product_code | is required
          {"named_lines": {"far too long": null}} | named_lines | must be 1 to 8 characters
          {"timeout_hours": 0, "callback_url": "x"} | timeout_hours | must be above 0 and at most 100 years
          {"timeout_hours": 876000.1} | timeout_hours | must be above 0 and at most 100 years
          {"timeout_hours": 1e300} | timeout_hours | must be above 0 and at most 100 years
          """)
  void anErrorNamesTheFirstInvalidFieldAsTheJsonDoes(String json, String field, String complaint) {
    assertThatThrownBy(() -> JsonBinder.bind(Json.read(json), Order.class))
        .isInstanceOfSatisfying(
            RequestException.class, error -> assertThat(error.field()).isEqualTo(field))
        .hasMessage(field + " " + complaint + ".");
  }

  @Test
  void valuesAtTheLimitsPass() {
    Order order =
        JsonBinder.bind(
            Json.read("{\"timeout_hours\": 876000, \"tag_names\": [\"😀😀😀\"]}"), Order.class);
    assertThat(Timeouts.of(order.timeoutHours(), ChronoUnit.HOURS)).hasDays(36_500);
  }

  @Test
  void aTimeoutIsRoundedUpToAMillisecond() {
    assertThat(Timeouts.of(0.0001, ChronoUnit.SECONDS)).isEqualTo(Duration.ofMillis(1));
  }
}
