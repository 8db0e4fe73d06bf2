package dev.switchboard.provider.telegram.send;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.channel.markup.MarkupLimits;
import dev.switchboard.harness.TelegramText;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Telegram's own parsing makes of the texts that are sent. */
class TelegramLimitsTest {
  @Property(seed = "21", tries = 120)
  void piecesKeepEveryLinkAndEveryWord(
      @ForAll ParseMode mode,
      @ForAll @IntRange(min = 1, max = 300) int count,
      @ForAll @IntRange(min = 1, max = 500) int longestPath,
      @ForAll long seed) {
    Random random = new Random(seed);
    StringBuilder text = new StringBuilder();
    List<String> urls = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String url = "https://a.example/" + i + "é".repeat(random.nextInt(longestPath));
      urls.add(url);
      text.append(
              mode == ParseMode.HTML ? "<a href=\"%s\">n</a>".formatted(url) : "[n](" + url + ")")
          .append(List.of("", " ", "\n").get(random.nextInt(3)))
          .append(random.nextBoolean() ? "" : mode == ParseMode.HTML ? "<code>c</code>" : "`c`");
    }
    boolean wrapped = mode == ParseMode.HTML && random.nextBoolean();

    List<TelegramText> pieces = send(mode, wrapped ? "<b>" + text + "</b>" : text.toString());

    assertThat(pieces).flatMap(TelegramText::links).isEqualTo(urls);
    assertThat(shown(pieces).replaceAll("[\\sc]", "")).isEqualTo("n".repeat(count));
  }

  @Test
  void aTextIsCutOnlyPastTheHundredthEntity() {
    assertThat(send(ParseMode.COMMON, "**a** b ".repeat(100))).hasSize(1);
    assertThat(send(ParseMode.COMMON, "**a** b ".repeat(101))).hasSize(2);
    assertThat(send(ParseMode.COMMON, "> a\n".repeat(300))).hasSize(1);
    assertThat(send(ParseMode.COMMON, "> a\n\n".repeat(101))).hasSize(2);
  }

  @Test
  void escapesCountTowardsTheSizeOfTheSource() {
    List<TelegramText> pieces = send(ParseMode.HTML, "<b>" + "&#128512;".repeat(4_000) + "</b>");
    assertThat(shown(pieces)).isEqualTo("😀".repeat(4_000));

    MarkupLimits small = new MarkupLimits(100, 8_192, 20, 1_000);
    assertThat(ParseMode.HTML.read("<b>é&amp;é&amp;é&amp;</b>").split(4_096, 4_096, small))
        .containsExactly("<b>é&amp;é</b>", "<b>&amp;é&amp;</b>");
  }

  @Test
  void whatNoCutCanFitIsRefused() {
    String url = "https://a.example/" + "x".repeat(10_000);

    assertThatThrownBy(() -> send(ParseMode.MARKDOWN_V2, "See [this](" + url + ")"))
        .hasMessageContaining("too long");
    assertThatThrownBy(() -> send(ParseMode.HTML, "<b>".repeat(101) + "a" + "</b>".repeat(101)))
        .hasMessageContaining("100");
    assertThatThrownBy(() -> send(ParseMode.MARKDOWN_V2, "*a* ".repeat(101_000)))
        .hasMessageContaining("1000 messages");
    assertThat(shown(send(ParseMode.COMMON, "[this](" + url + ")"))).contains(url);
  }

  @ParameterizedTest
  @CsvSource({
    "tel:+15550000001, false",
    "mailto:ann@example.com, false",
    "ftp://a.example/b, false",
    "/help, false",
    "http://localhost:8080/a.b, false",
    "HTTPS://ann@a.example:8443/b?c#d, true",
    "a.example/b, true",
    "tg://user?id=1, true"
  })
  void aUrlThatTelegramCannotLinkIsWrittenOut(String url, boolean links) {
    TelegramText text = send(ParseMode.COMMON, "[Ask **us**](" + url + ")").get(0);

    assertThat(text.shown()).isEqualTo(links ? "Ask us" : "Ask us (" + url + ")");
    assertThat(text.links()).isEqualTo(links ? List.of(url) : List.of());
  }

  @Provide
  Arbitrary<String> values() {
    return Arbitraries.strings().withChars("_*`[]()\\a.").ofMaxLength(8);
  }

  @Property(seed = "22", tries = 500)
  void aValueStaysTextAnywhereInTheOlderMarkdown(@ForAll("values") String value) {
    String template = "% *b%*%_%i_ `c%` [l%](https://a.example/%)% [x]%*y* ```\nz %```";

    TelegramText text =
        send(ParseMode.LEGACY, template.replace("%", ParseMode.LEGACY.escaping().apply(value)))
            .get(0);

    assertThat(text.shown()).isEqualTo("% b%%%i c% l%% x%y z %".replace("%", value));
    assertThat(text.links()).containsOnly("https://a.example/" + value.replace(")", "%29"));
  }

  @Property(seed = "23", tries = 500)
  void theAuthorsOwnOlderMarkdownIsNotChanged(@ForAll("values") String markup) {
    assertThat(LegacyValues.write(markup)).isEqualTo(markup);
  }

  private static List<TelegramText> send(ParseMode mode, String text) {
    return mode.read(text).split(4_096, 4_096, TelegramMarkup.LIMITS).stream()
        .map(piece -> TelegramText.parse(piece, mode.apiName))
        .toList();
  }

  private static String shown(List<TelegramText> pieces) {
    return pieces.stream().map(TelegramText::shown).collect(Collectors.joining());
  }
}
