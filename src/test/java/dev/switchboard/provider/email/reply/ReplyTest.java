package dev.switchboard.provider.email.reply;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.switchboard.harness.Corpus;
import dev.switchboard.provider.email.Mails;
import dev.switchboard.provider.email.mime.Bodies;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplyTest {
  private static final String WROTE =
      "On Mon, 4 May 2026 at 09:12, Shop <help@shop.example> wrote:\n";

  private static String plain(String text) {
    return ReplyExtractor.of(Bodies.of(text, null), "Re: Order");
  }

  private static String html(String html) {
    return ReplyExtractor.of(Bodies.of(null, html), "Re: Order");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        WROTE + "> Old\n>\n> > Older",
        WROTE + "\nOld, with no marks",
        WROTE + "> Old\n\n-- \nAnn Lee\nBuyer",
        WROTE + "> Old\n\nThis email and any attachments are\nconfidential. Delete it.",
        WROTE + "> Old\nDiese E-Mail enthält vertrauliche Informationen.",
        "> Old",
        "Sent from my iPhone\n\n> " + WROTE + "> Old",
        "On Mon, May 4, 2026 at 9:12 AM The Shop <\nhelp@shop.example> wrote:\n\n> Old",
        "On Mon, May 4, 2026 at 9:12 AM The Shop <help@shop.example>\nwrote:\n\n> Old",
        "Le lun. 4 mai 2026 à 09:12, Shop <help@shop.example> a\nécrit :\n\n> Old",
        "Am 04.05.26 um 09:12 schrieb Shop:\nOld",
        "El lun, 4 may 2026 a las 9:12, Shop (<help@shop.example>) escribió:\nOld",
        "пн, 4 мая 2026 г. в 09:12, Shop <help@shop.example>:\n\n> Old",
        "2026年5月4日(月) 9:12 Shop <help@shop.example>:\nOld",
        "Shop <help@shop.example> 于2026年5月4日周一 09:12写道：\n> Old",
        "-----Message d'origine-----\nOld",
        "-------- Original message --------From: Shop <help@shop.example> Date: 04/05/2026 Old",
        "Gesendet: Montag, 04. Mai 2026\nVon: Shop\nAn: Ann\nBetreff: Order\nOld",
        ">>> Shop <help@shop.example> 5/4/2026 9:12 AM >>>\nOld",
        "Sent with Proton Mail secure email.\n\n" + WROTE + "> Old",
        """
        ________________________________
        Van: Shop <help@shop.example>
        Verzonden: maandag 4 mei 2026 09:12
        Aan: Ann
        Onderwerp: Order

        Old
        """,
        "发件人：Shop\n发送时间：2026年5月4日 9:12\n收件人：Ann\n主题：Order\n\nOld",
        """
        ________________________________
        Saatja: Shop <help@shop.example>
        Saadetud: 4. mai 2026 09:12
        Adressaat: Ann
        Teema: Order

        Old
        """,
        WROTE + "> ---------- Forwarded message ---------\n> Old"
      })
  void historyBelowTheReplyGoes(String history) {
    assertThat(plain("Yes, on 5 May 2026.\n\n" + history)).isEqualTo("Yes, on 5 May 2026.");
    assertThat(plain("Yes\n" + history)).isEqualTo("Yes");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        WROTE + "> Size?\nLarge\n> Colour?\nBlue",
        "See below.\n\n" + WROTE + "> Size?\n\nLarge",
        "FYI\n\n"
            + "---------- Forwarded message ---------\n"
            + "From: Bob <bob@x>\n"
            + "Date: 4 May 2026\n"
            + "Subject: Hi\n\n"
            + "Text\n\n"
            + WROTE
            + "> Old",
        "FYI\n\n> Begin forwarded message:\n>\n> From: Bob <bob@x>\n> Text",
        "Please book\nFrom: London\nTo: Paris\nDate: 4 May 2026\nThanks",
        "On 4 May 2026 my landlord wrote:\n\nPay by Friday.",
        "Prices\n| a | b |\n| 1 | 2 |",
        "Run\n```\n> select 1\n--\n```",
        "Hello\n>From here on it is mine",
        "Hello\nGet the mail today",
        "The contract is signed.\nSent via registered mail yesterday.",
        "Here is a photo.\nSent via WhatsApp too.",
        "Hi\nAbout our call on 4 May 2026 at 10:00, John wrote:\n\nBring the contract.",
        "New enquiry\n\nFrom: Ann <ann@x>\nSubject: Quote\nMessage: I need 40 chairs",
        "See below.\n\n" + WROTE + "> Size?\n\nThis email has the sizes.",
        "> Only a quotation"
      })
  void inlineAnswersForwardsAndLookAlikesStay(String text) {
    assertThat(plain(text)).isEqualTo(text);
  }

  @Test
  void onlyTheUnansweredEndOfAnInlineReplyGoes() {
    String answered = WROTE + "> Size?\nLarge";
    assertThat(plain(answered + "\n> Regards\n> Shop")).isEqualTo(answered);
  }

  @Test
  void aReplyBelowOneWholeQuotedMailIsFound() {
    assertThat(plain(WROTE + "> Size?\n\nLarge")).isEqualTo("Large");
  }

  @Test
  void outlooksForwardIsToldFromItsReplyByTheSubject() {
    String text = "FYI\n\nFrom: Bob <bob@x>\nSent: Monday\nTo: Ann\nSubject: Hi\n\nText";
    assertThat(ReplyExtractor.of(Bodies.of(text, null), "FW: Hi")).isEqualTo(text);
    assertThat(ReplyExtractor.of(Bodies.of(text, null), "[EXTERNAL] [sales] FW: Hi"))
        .isEqualTo(text);
    assertThat(ReplyExtractor.of(Bodies.of(text, null), "RE: FW: Hi")).isEqualTo("FYI");
  }

  @Test
  void htmlIsReadByTheSameRules() {
    String quote = "<div>On 4 May 2026, Shop wrote:</div><blockquote type=cite>Size?</blockquote>";
    assertThat(html("<style>p{}</style><div>Tom &amp;\n Ann<br>agree</div>" + quote))
        .isEqualTo("Tom & Ann\nagree");
    assertThat(html("<blockquote>Size?</blockquote>Large<blockquote>Colour?</blockquote>Blue"))
        .isEqualTo("> Size?\nLarge\n> Colour?\nBlue");
    assertThat(html("Yes<hr><b>From:</b> Shop<br><b>Sent:</b> Monday<br><b>To:</b> Ann<p>Old"))
        .isEqualTo("Yes");
    assertThat(
            html(
                "Note<blockquote style='margin:0 0 0"
                    + " 40px;border:none;padding:0px'>this</blockquote>"))
        .isEqualTo("Note\nthis");
  }

  @Test
  void outlooksBorderMarksTheHistoryInAnyLanguage() {
    String html =
        """
        <p class=MsoNormal>Yes</p>
        <div style='border:none;border-top:solid #E1E1E1 1.0pt;padding:3.0pt 0cm 0cm 0cm'>
        <p class=MsoNormal>Saatja: help@shop.example<br>Saadetud: 4. mai 2026<br>Adressaat: Ann<br>Teema: Order</p>
        </div><p class=MsoNormal>Old</p>
        """;
    assertThat(html(html)).isEqualTo("Yes");
  }

  @Test
  void longLinesAndDeepMarkupAreRead() {
    String line = "On 4 May 2026 ".repeat(100_000) + "wrote:";
    assertThat(plain(line + "\n> Old")).isEqualTo(line);
    assertThat(html("<div>".repeat(20_000) + "Yes")).isEqualTo("Yes");
  }

  @Test
  void atLeast85PercentOfTheCorpusComesOutAsItsSourcesExpect() throws Exception {
    Path folder = Corpus.folder("replies");
    Map<String, int[]> scores = new TreeMap<>();
    for (var entry :
        new ObjectMapper().readTree(folder.resolve("expected.json").toFile()).properties()) {
      String name = entry.getKey();
      String text = Files.readString(folder.resolve(name));
      String expected = entry.getValue().asText().replace("\r\n", "\n").strip();
      boolean right =
          name.endsWith(".html")
              ? html(text).replaceAll("\\s", "").equals(expected.replaceAll("\\s", ""))
              : expected.equals(
                  name.endsWith(".eml")
                      ? ReplyExtractor.of(Mails.read(text).bodies(), "")
                      : plain(text));
      for (String source : new String[] {name.substring(0, name.lastIndexOf('/')), "all"}) {
        int[] score = scores.computeIfAbsent(source, unused -> new int[2]);
        score[0] += right ? 1 : 0;
        score[1]++;
      }
    }
    scores.forEach(
        (source, score) -> System.out.printf("%s: %d of %d%n", source, score[0], score[1]));
    assertThat(scores.get("all")[0] * 100).isGreaterThanOrEqualTo(scores.get("all")[1] * 85);
  }
}
