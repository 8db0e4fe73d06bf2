package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CharsetsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          “5 €”          | windows-1252   | iso-8859-1
          café           | windows-1252   | utf-8
          Größe ändern   | windows-1252   |
          café           | UTF-8          | iso-8859-1
          café           | UTF-8          | us-ascii
          café           | UTF-8          | utf-16
          a�b            | UTF-8          | unknown-8bit
          café           | x-MacRoman     | macintosh
          żółć           | ISO-8859-2     | ISO_8859_2
          Привет         | windows-1251   | cp-1251
          שלום           | ISO-8859-8     | iso-8859-8-i
          똠방각하        | x-windows-949  | ks_c_5601-1987
          朱镕基          | GBK            | gb2312
          一              | GBK            | gb2312
          ①髙橋          | windows-31j    | shift_jis
          日本語          | ISO-2022-JP    |
          ①日本          | x-windows-iso2022jp | iso-2022-jp
          สวัสดี          | TIS-620        | windows-874
          café           | UTF-16         | utf-8
          café           | UTF-16LE       | utf-16
          Здравствуйте, мы получили ваш заказ и скоро отправим его. | KOI8-R |
          Здравствуйте, мы получили ваш заказ и скоро отправим его. | windows-1251 | iso-8859-1
          ———————————————————— Ação, informações e soluções | windows-1252 | iso-8859-1
          ご注文ありがとうございます。明日発送いたします。 | Shift_JIS | utf-8
          """)
  void textSurvivesItsLabel(String text, String actual, String label) throws Exception {
    assertThat(Charsets.decode(text.getBytes(actual), label)).isEqualTo(text);
  }

  @Test
  void utf7IsReadOnlyWhereItIsNamed() {
    byte[] bytes = "caf+AOk- 1 +- 1 +2D3eAA.".getBytes(US_ASCII);
    assertThat(Charsets.decode(bytes, "unicode-1-1-utf-7")).isEqualTo("café 1 + 1 😀.");
    assertThat(Charsets.decode(bytes, null)).startsWith("caf+AOk-");
  }
}
