package dev.switchboard.bus.pattern;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.platform.error.RequestException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PathPatternTest {
  private static final PathSyntax SYNTAX = new PathSyntax(2048, 64);

  private static PathPattern pattern(String text) {
    return SYNTAX.pattern(text, "path");
  }

  private static String path(String text) {
    return SYNTAX.path(text, "path");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
          a.*.c.* => reverse of AMQP. A valid one is a.#.c.*
          *.b => A valid one is #.b
          a.b* => whole segment
          a.## => whole segment
          evt|a.b => give the mechanism apart
          a. b => white space
          '' => is empty
          """)
  void anInvalidPatternIsShownAValidOne(String pattern, String advice) {
    assertThatThrownBy(() -> pattern(pattern))
        .isInstanceOf(RequestException.class)
        .hasMessageContaining(advice)
        .hasMessageContaining("A valid one is");
  }

  @Test
  void limitsCountBytesAndSegments() {
    assertThat(path("é".repeat(1024))).hasSize(1024);
    assertThatThrownBy(() -> path("é".repeat(1025))).hasMessageContaining("2048 bytes");
    assertThat(pattern("#.".repeat(63) + "*").matches("a.".repeat(70))).isTrue();
    assertThatThrownBy(() -> pattern("#.".repeat(64))).hasMessageContaining("64 segments");
  }

  @Test
  void aPathHasNoWildcards() {
    assertThatThrownBy(() -> path("a.#")).hasMessageContaining("wildcard");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          a.#.c => a.b.d => segment 3 is 'd' where the pattern has 'c'
          a.B => a.b => case-sensitive
          from.ann@example.com => from.ann@example%2Ecom => written %2E
          a.# => a.b.c => exactly 2; # is exactly one segment
          a.* => a => at least 2
          """)
  void saysWhyAPathDoesNotMatch(String pattern, String path, String reason) {
    assertThat(pattern(pattern).mismatch(path).orElseThrow()).contains(reason);
  }
}
