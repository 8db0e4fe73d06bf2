package dev.switchboard.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.channel.markup.HtmlMarkup;
import dev.switchboard.channel.markup.Markdown;
import dev.switchboard.harness.MarkdownV2;
import dev.switchboard.message.Text;
import dev.switchboard.provider.telegram.send.TelegramMarkup;
import dev.switchboard.provider.whatsapp.send.WhatsAppMarkup;
import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MarkupTest {
  @Provide
  Arbitrary<String> anyText() {
    Arbitrary<String> markup =
        Arbitraries.of(
            "*",
            "**",
            "_",
            "__",
            "~",
            "~~",
            "`",
            "```",
            "```java\n",
            "[",
            "](",
            ")",
            "](https://a.example/x_(y))",
            "![",
            "\\",
            "> ",
            "# ",
            "\n",
            "\n\n",
            "\r\n",
            " ",
            "    ",
            "\t",
            "- ",
            "1. ",
            "||",
            "<b>",
            "&amp;",
            ".",
            "!",
            "word",
            "é",
            "👩‍👩‍👧",
            "<https://a.example>");
    return Arbitraries.frequencyOf(
            net.jqwik.api.Tuple.of(9, markup),
            net.jqwik.api.Tuple.of(1, Arbitraries.strings().excludeChars('\0').ofMaxLength(6)))
        .list()
        .ofMaxSize(60)
        .map(pieces -> String.join("", pieces));
  }

  @Property(seed = "11", tries = 4_000)
  void anyTextBecomesMarkdownV2ThatTelegramAcceptsInPiecesOfAnySize(
      @ForAll("anyText") String text, @ForAll @IntRange(min = 12, max = 200) int limit) {
    String written = TelegramMarkup.fromMarkdown(text);
    String whole = MarkdownV2.shown(written);
    List<String> pieces =
        TelegramMarkup.scan(written).split(limit).stream().map(MarkdownV2::shown).toList();

    assertThat(pieces).allMatch(piece -> piece.length() <= limit && !piece.isBlank());
    assertThat(ink(String.join("", pieces))).isEqualTo(ink(whole));
  }

  @Property(seed = "12", tries = 1_000)
  void anEscapedValueShowsAsItIs(@ForAll("anyText") String value) {
    assertThat(MarkdownV2.shown(TelegramMarkup.escape(value))).isEqualTo(value);
    String printable = value.replaceAll("[\\p{Cn}\\p{Cc}]", "");
    assertThat(
            ink(MarkdownV2.shown(TelegramMarkup.fromMarkdown("Hi " + Markdown.literal(printable)))))
        .isEqualTo(ink("Hi" + printable));
  }

  @Property(seed = "13", tries = 1_000)
  void whatsAppPiecesFitAndLoseOnlySpace(
      @ForAll("anyText") String text, @ForAll @IntRange(min = 40, max = 200) int limit) {
    List<String> pieces = WhatsAppMarkup.scan(text).split(limit);

    assertThat(pieces).allMatch(piece -> piece.length() <= limit);
    assertThat(ink(String.join("", pieces)).replaceAll("[*_~`]", ""))
        .isEqualTo(ink(text).replaceAll("[*_~`]", ""));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Done.", "*open", "a_b", "[label](https://a.example", "1 > 0", "`code"})
  void theCheckerRefusesWhatTelegramRefuses(String written) {
    assertThatThrownBy(() -> MarkdownV2.shown(written))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Done.",
        "Hello!",
        "2 * 3 = 6 (about)",
        "snake_case_name",
        "- one\n- two",
        "1. first\n2. second",
        "[Note]: call me",
        "C:\\temp",
        "a < b & c",
        "#1 fan"
      })
  void ordinaryTextArrivesAsWritten(String text) {
    assertThat(MarkdownV2.shown(TelegramMarkup.fromMarkdown(text))).isEqualTo(text);
    assertThat(WhatsAppMarkup.fromMarkdown(text)).isEqualTo(text);
  }

  @Test
  void markdownBecomesEachProvidersFormatting() {
    String markdown =
        "# Order\n**Paid**, *thanks*, ~~late~~ and `A-1`. [Track it](https://a.example/1)";

    assertThat(WhatsAppMarkup.fromMarkdown(markdown))
        .isEqualTo("*Order*\n*Paid*, _thanks_, ~late~ and `A-1`. Track it (https://a.example/1)");
    assertThat(TelegramMarkup.fromMarkdown(markdown))
        .isEqualTo(
            "*Order*\n*Paid*, _thanks_, ~late~ and `A-1`\\. [Track it](https://a.example/1)");
  }

  @Test
  void aCutPrefersAParagraphAndKeepsOutOfMarkupAndCharacters() {
    assertThat(WhatsAppMarkup.scan("One two. Three\n\nFour five six").split(24))
        .containsExactly("One two. Three\n\n", "Four five six");
    assertThat(WhatsAppMarkup.scan("Pay now *before it is late* ok").split(24))
        .containsExactly("Pay now ", "*before it is late* ok");
    assertThat(WhatsAppMarkup.scan("👩‍👩‍👧".repeat(3)).split(20))
        .containsExactly("👩‍👩‍👧".repeat(2), "👩‍👩‍👧");
    assertThat(HtmlMarkup.scan("<b>aaaa &amp; bbbb</b>").split(7))
        .containsExactly("<b>aaaa &amp; </b>", "<b>bbbb</b>");
  }

  private static String ink(String text) {
    return text.codePoints()
        .filter(point -> point > 0xFFFF || !Text.isSpace((char) point))
        .mapToObj(Character::toString)
        .collect(Collectors.joining());
  }
}
