package dev.switchboard.interpolation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.switchboard.channel.markup.Escaping;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InterpolatorTest {
  static final JsonMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_SINGLE_QUOTES).build();
  static final Interpolator INTERPOLATOR =
      new Interpolator(
          1 << 20, "https://stubs.example/", id -> "https://files.example/" + UUID.fromString(id));
  private static final String FILE = "0b0e7c0e-3c58-4f0b-9d55-2a4f6f3f7a11";
  private static final JsonNode DATA =
      json(
          """
          {'name': 'Ann & <Bo>', 'two': 2, 'float': 2.0, 'text': '2', 'zero': 0, 'yes': true,
           'nothing': null, 'none': [], 'list': ['a', 'b'], 'log': 'kept', 'ref': 'A-1',
           'stub': {'data': {'value': 7, 'a.b': 'dotted'}}, 'files': [{'fileuuid': '%s'}],
           'rows': [{'id': 1, 'tags': ['x', 'y'], 'name': null}, {'id': 2, 'tags': ['z']}]}
          """
              .formatted(FILE));

  static JsonNode json(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(e);
    }
  }

  private static String render(String template, Escaping escaping) {
    return INTERPOLATOR.interpolate(new TextNode(template), DATA, escaping).textValue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          ~~stub.data.value => 7
          ~~stub[data][value] => 7
          ~~stub.data['a.b'] => 'dotted'
          ~~list[1] => 'b'
          ~~list.0 => 'a'
          ~~rows[1].tags => ['z']
          ~~yes => true
          ~~list[2] => null
          ~~list[99999999999] => null
          ~~missing.deeper => null
          ~~name.bytes => null
          ~~struck out~~ => '~~struck out~~'
          ~~name~~ => '~~name~~'
          ~~ => '~~'
          see ~~name => 'see ~~name'
          """)
  void aPathKeepsItsTypeAndOtherTildesAreText(String field, String expected) {
    assertThat(INTERPOLATOR.interpolate(new TextNode(field), DATA, Escaping.HTML))
        .isEqualTo(json(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          Hello {{name}} => Hello Ann & <Bo>
          {{float}} {{yes}} [{{nothing}}{{missing.x}}] {{list}} {{list.length}} => 2 true [] a,b 2
          {{list.[1]}} {{rows.0.id}} {{files.length}} => b 1 1
          {{rows.[1]}} => {"id":2,"tags":["z"]}
          \\{{name}} {{! note }}{{two}} => {{name}} 2
          a {{~two~}} b => a2b
          <{{#if zero}}a{{else if none}}b{{else if stub}}c{{else}}d{{/if}}> => <c>
          <{{#if zero includeZero=true}}a{{/if}}{{#unless none}}b{{/unless}}> => <ab>
          <{{#each list}}{{@index}}{{this}}{{#unless @last}},{{/unless}}{{/each}}> => <0a,1b>
          <{{#each stub.data}}{{@key}}={{.}};{{/each}}> => <value=7;a.b=dotted;>
          <{{#each none}}a{{else}}empty{{/each}}> => <empty>
          <{{#each rows}}{{#each tags}}{{../id}}{{this}}{{@root.two}} {{/each}}{{/each}}> => <1x2 1y2 2z2 >
          <{{#each rows as |row i|}}{{#each row.tags}}{{i}}{{row.id}}{{this}} {{/each}}{{/each}}> => <01x 01y 12z >
          <{{#with rows.[0]}}{{id}}[{{name}}]{{/with}}{{#with nothing}}a{{else}}b{{/with}}> => <1[]b>
          <{{#stub}}{{data.value}}{{/stub}}{{#list}}{{.}}{{/list}}{{^none}}!{{/none}}> => <7ab!>
          {{lookup list 1}} {{lookup stub.data "a.b"}} [{{lookup list 5}}] => b dotted []
          {{log}}{{log name}} => kept
          {{eq two 2}} {{eq two float}} {{eq two text}} {{#eq text "2"}}{{/eq}} => true true false true
          {{eq yes "true"}} {{eq zero nothing}} {{eq nothing null}} => false false true
          <{{#if_eq two 2}}a{{else}}b{{/if_eq}}{{#if_eq two "2"}}a{{else}}b{{/if_eq}}> => <ab>
          <{{#if (eq (lookup list 0) "a")}}first{{/if}}> => <first>
          {{stuburl ref}} {{#stuburl "a/b c"}}{{/stuburl}} => https://stubs.example/A-1 https://stubs.example/a%2Fb%20c
          {{stublink ref}} => <a href="https://stubs.example/A-1">A-1</a>
          [{{stuburl missing}}{{stublink missing}}{{file_url missing}}] => []
          {emoji:star} {emoji:no_such_thing} {emoji:+1} {emoji:Cat} => ⭐ {emoji:no_such_thing} 👍 🐱
          {{two}}{emoji:star}{{two}} => 2⭐2
          """)
  void rendersHandlebars(String template, String expected) {
    assertThat(render(template, Escaping.NONE)).isEqualTo(expected);
  }

  @Test
  void aLineThatHoldsOnlyABlockTagLeavesNoBlankLine() {
    assertThat(render("List:\n{{#each list}}\n- {{this}}\n{{/each}}\nEnd", Escaping.NONE))
        .isEqualTo("List:\n- a\n- b\nEnd");
  }

  @Test
  void aHelperAsAnEmptyBlockKeepsTheWhiteSpaceAroundIt() {
    assertThat(render("😀 Link:\n  {{#stuburl ref}}{{/stuburl}}\nThanks", Escaping.NONE))
        .isEqualTo("😀 Link:\n  https://stubs.example/A-1\nThanks");
    assertThat(render("{{#eq 1 1}}{{/eq}} {{# lookup list 0 }}{{/ lookup }}", Escaping.NONE))
        .isEqualTo("true a");
    assertThat(
            render(
                "a {{~#eq 1 1}}{{/eq~}} b {{#eq 1 1}} {{/eq}}c{{#if_eq 1 1}}{{/if_eq}}",
                Escaping.NONE))
        .isEqualTo("atrueb  c");
  }

  @Test
  void goesThroughArraysAndObjectsAndTurnsNumbersIntoStrings() {
    JsonNode field =
        json("{'a': [2, 3.14, 1e3, 12345678901234567890, true, null], '{{two}}': {'c': '~~two'}}");
    assertThat(INTERPOLATOR.interpolate(field, DATA, Escaping.NONE))
        .isEqualTo(
            json(
                "{'a': ['2', '3.14', '1000', '12345678901234567890', true, null],"
                    + " '{{two}}': {'c': 2}}"));
  }

  @Test
  void withoutDataOnlyEmojiChange() {
    assertThat(Interpolator.expandEmoji(json("['{emoji:star} {{a', '~~a', 2]")))
        .isEqualTo(json("['⭐ {{a', '~~a', 2]"));
  }

  @Test
  void theCallerChoosesHowValuesAreEscaped() {
    String template =
        "<b>{{#if yes}}{{name}}{{/if}}</b> {{{name}}} {{#lookup this 'name'}}{{/lookup}}";
    assertThat(render(template, Escaping.HTML))
        .isEqualTo("<b>Ann &amp; &lt;Bo&gt;</b> Ann & <Bo> Ann &amp; &lt;Bo&gt;");
    assertThat(render(template, value -> value.replace("<", "\\<")))
        .isEqualTo("<b>Ann & \\<Bo></b> Ann & <Bo> Ann & \\<Bo>");
    assertThat(render("~~name", Escaping.HTML)).isEqualTo("Ann & <Bo>");
  }

  @Test
  void aStubLinkStaysALinkInHtmlAndItsNameStaysText() {
    assertThat(render("{{stublink name}}", Escaping.HTML))
        .isEqualTo(
            "<a href=\"https://stubs.example/Ann%20%26%20%3CBo%3E\">Ann &amp; &lt;Bo&gt;</a>");
  }

  @Test
  void theSameValuesGiveTheSameUuid() {
    String uuid = render("{{deterministicuuid 'ab' 'c' two}}", Escaping.NONE);
    assertThat(UUID.fromString(uuid)).hasToString(uuid);
    assertThat(render("{{#deterministicuuid 'ab' 'c' 2}}{{/deterministicuuid}}", Escaping.NONE))
        .isEqualTo(uuid);
    assertThat(render("{{deterministicuuid 'a' 'bc' two}}", Escaping.NONE)).isNotEqualTo(uuid);
  }

  @Test
  void linksToAFileByItsUuidOrItsAttachment() {
    assertThat(render("{{file_url files.[0]}} {{file_url files.[0].fileuuid}}", Escaping.NONE))
        .isEqualTo("https://files.example/%s https://files.example/%s", FILE, FILE);
    assertThatThrownBy(() -> render("{{file_url name}}", Escaping.NONE))
        .hasMessageContaining("not a fileuuid");
  }

  @Test
  void aStubUrlWithoutItsSettingNamesTheSetting() {
    Interpolator bare = new Interpolator(100, null, id -> id);
    assertThatThrownBy(() -> bare.interpolate(new TextNode("{{stuburl ref}}"), DATA, Escaping.NONE))
        .hasMessageContaining("SWITCHBOARD_STUB_URL");
  }
}
