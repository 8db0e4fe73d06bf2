package dev.switchboard.provider.email.mime;

import static dev.switchboard.provider.email.Mails.read;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeadersTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          =?UTF-8?Q?=C5?= =?utf-8?Q?=BEuvis?=                  | žuvis
          =?UTF-8?B?8J8=?= =?UTF-8?B?mIA=?=                    | 😀
          =?ISO-2022-JP?B?GyRCRg==?= =?ISO-2022-JP?B?fEtcGyhC?= | 日本
          Re: =?latin1?q?d=E9j=E0_vu?= again                   | Re: déjà vu again
          =?koi8-r?B?5ME=?= =?utf-8?Q?_=C3=A9?=                | Да é
          =?utf-8*en?Q?Is it so??=                             | Is it so?
          =?no-such?Q?caf=E9?=                                 | café
          =?utf-8?Q?a=0D=0Ab=00?=                              | a  b
          2 + 2 =? four                                        | 2 + 2 =? four
          """)
  void encodedWordsAreJoinedAsBytes(String field, String subject) throws Exception {
    assertThat(read("Subject: " + field + "\n\n").subject()).isEqualTo(subject);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Ann <Ann@Example.COM>                          | ann@example.com  | Ann
          Lee, Ann <ann@example.com>                     | ann@example.com  | Lee, Ann
          =?utf-8?Q?Lee,_Zo=C3=AB?= <zoe@example.com>    | zoe@example.com  | Lee, Zoë
          =?utf-8?Q?<boss@x.com>?= <eve@example.com>     | eve@example.com  | <boss@x.com>
          boss@x.com <eve@example.com>                   | eve@example.com  |
          =?utf-8?Q?Ann_<ann@example.com>?=              | ann@example.com  | Ann
          100% Zoë <zoë@bücher.example>                  | zoë@bücher.example | 100% Zoë
          Team: ann@example.com, bob@example.com;        | ann@example.com  |
          ann@example.com bob@example.com                | ann@example.com  |
          ann@example.com; bob@example.com               | ann@example.com  |
          MAILER-DAEMON (Mail Delivery System)           | mailer-daemon    |
          """)
  void sendersAreReadLeniently(String field, String address, String name) throws Exception {
    assertThat(read("From: " + field + "\n\n").from()).isEqualTo(new MailAddress(address, name));
  }

  @Test
  void bareBytesInHeadersTakeTheBodysCharset() throws Exception {
    String raw = "Subject: Да\nContent-Type: text/plain; charset=windows-1251\n\nНет";
    assertThat(read(raw.getBytes("windows-1251")).subject()).isEqualTo("Да");
  }

  @Test
  void ancestorsComeNearestFirstAndAreNeverEmpty() throws Exception {
    String raw = "In-Reply-To: Your mail <c@x> <>\nReferences: <a@x>,<b@\n x><c@x>\n\n";
    assertThat(read(raw).ancestors()).containsExactly("c@x", "b@x", "a@x");
    assertThat(read("In-Reply-To: your mail of Monday\nReferences:\n\n").ancestors()).isEmpty();
    assertThat(read("In-Reply-To: From <shop@x> <c@x>\nReferences: <a@x> <c@x>\n\n").ancestors())
        .startsWith("c@x");
    assertThat(read("In-Reply-To: Bare@x\n\n").ancestors()).containsExactly("Bare@x");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Fri, 4 May 2026 12:00:00 +0200 (CEST) | 2026-05-04T10:00:00Z
          4 MAY 26 6:00 EDT                     | 2026-05-04T10:00:00Z
          Mon, 04-May-2026 10:00:00 GMT         | 2026-05-04T10:00:00Z
          31 Feb 2026 10:00:00 +0000            |
          yesterday                             |
          """)
  void datesAreReadOrLeftOut(String field, Instant date) throws Exception {
    assertThat(read("Date: " + field + "\n\n").date()).isEqualTo(date);
  }
}
