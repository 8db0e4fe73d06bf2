package dev.switchboard.interpolation;

import static dev.switchboard.interpolation.InterpolatorTest.INTERPOLATOR;
import static dev.switchboard.interpolation.InterpolatorTest.JSON;
import static dev.switchboard.interpolation.InterpolatorTest.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.switchboard.channel.markup.Escaping;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UntrustedTemplateTest {
  private static final JsonNode DATA =
      JSON.valueToTree(
          Map.of("big", "é".repeat(200_000), "many", Collections.nCopies(1000, 1), "a", "x"));

  private static JsonNode render(String template) {
    return INTERPOLATOR.interpolate(new TextNode(template), DATA, Escaping.NONE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          Hello {{name => line 1, column 13
          a {{#if a}}b{{/each}} => line 1, column 16: found: 'each', expected: 'if'
          a {{shout a}} => line 1, column 5: could not find helper: 'shout'
          a {{#shout a}}{{/shout}} => line 1, column 6: could not find helper: 'shout'
          a {{> header}} => line 1, column 3: partials
          a {{#> layout}}{{/layout}} => line 1, column 3: partials
          a {{#*inline "p"}}{{> p}}{{/inline}}{{> p}} => partials
          a {{=< >=}}<> header> => delimiters
          a {{embedded "header"}} => could not find helper
          a {{i18n "key"}} => could not find helper
          a {{precompile "header"}} => could not find helper
          """)
  void aFaultIsFoundBeforeThereIsData(String template, String expected) {
    assertThatThrownBy(() -> INTERPOLATOR.check(new TextNode(template)))
        .isInstanceOf(InterpolationException.class)
        .hasMessageContaining(expected);
  }

  @Test
  void aFaultNamesItsFieldAndLine() {
    assertThatThrownBy(
            () -> INTERPOLATOR.check(json("{'a': {'b': ['', 'x\\n{emoji:star}{{y z}}']}}")))
        .hasMessageStartingWith("a.b[1]: line 2, column 15");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{{class}}{{a.class.name}}{{a.bytes}}{{many.nodeType}}{{getClass}}{{toString}}",
        "{{root}}{{__inline_partials_}}{{PATH}}{{env.PATH}}{{lookup this 'class'}}",
        "{{[com.github.jknack.handlebars.Context#invocationStack]}}"
      })
  void reachesOnlyData(String template) {
    assertThat(render(template).textValue()).isEmpty();
  }

  @Test
  void theSizeLimitCountsBytesAcrossTheWholeField() {
    assertThat(render("{{big}}{{big}}").textValue()).hasSize(400_000);
    for (String field :
        List.of(
            "['{{big}}', '{{big}}', '{{big}}']",
            "['~~big', '~~big', '~~big']",
            "'{{#each many}}{{#each @root.many}}{{{@root.big}}}{{/each}}{{/each}}'")) {
      assertThatThrownBy(() -> INTERPOLATOR.interpolate(json(field), DATA, Escaping.NONE))
          .hasMessageContaining("limit of 1048576 bytes");
    }
  }

  @Test
  void workThatWritesNothingIsStoppedToo() {
    for (String template :
        List.of(
            "{{#each @root.many}}".repeat(5) + "{{/each}}".repeat(5),
            "{{#many}}".repeat(5) + "{{/many}}".repeat(5),
            "{{#each many}}{{#if (deterministicuuid big big)}}{{/if}}{{/each}}")) {
      assertThatThrownBy(() -> render(template)).hasMessageContaining("steps");
    }
  }

  @Test
  void costlyTemplatesUseUpASharedAllowanceAndOrdinaryOnesStillRun() {
    SharedStepBudget shared = new SharedStepBudget();
    JsonNode costly = new TextNode("{{big}}{{big}}");
    assertThatThrownBy(
            () -> {
              for (int i = 0; i < 500; i++) {
                INTERPOLATOR.interpolate(costly, DATA, Escaping.NONE, shared);
              }
            })
        .hasMessageContaining("used up");
    assertThat(
            INTERPOLATOR
                .interpolate(new TextNode("{{a}}"), DATA, Escaping.NONE, shared)
                .textValue())
        .isEqualTo("x");
  }

  @Test
  void deepNestingIsRefusedBeforeItOverflowsTheStack() {
    assertThat(render("{{#if a}}".repeat(100) + "y" + "{{/if}}".repeat(100)).textValue())
        .isEqualTo("y");
    assertThat(render("{{#if a}}y{{else}}n{{/if}}{{^a}}n{{/a}}".repeat(200)).textValue())
        .hasSize(200);
    for (String template :
        List.of(
            "{{#if a}}".repeat(5000),
            "{{^a}}".repeat(5000),
            "{{#if a}}{{^b}}{{/b}}".repeat(3000) + "{{/if}}".repeat(3000),
            "{{#if b}}" + "{{else if b}}".repeat(5000) + "{{/if}}",
            "{{eq " + "(eq a ".repeat(5000))) {
      assertThatThrownBy(() -> render(template)).hasMessageContaining("limit of 100");
    }
  }

  @Test
  void anEndlessPathIsRefusedBeforeItOverflowsTheStack() {
    assertThatThrownBy(() -> render("{{" + "../".repeat(50_000) + "a}}"))
        .isInstanceOf(InterpolationException.class);
  }

  @Provide
  Arbitrary<String> markup() {
    return Arbitraries.of(
            "{{",
            "}}",
            "{{{",
            "}}}",
            "{{{{",
            "}}}}",
            "{{#",
            "{{/",
            "{{^",
            "{{else",
            "{{!",
            "{{&",
            "\\",
            "~",
            "~~",
            "(",
            ")",
            "[",
            "]",
            ".",
            "../",
            "@",
            "=",
            "'",
            "\"",
            " ",
            "\n",
            "a",
            "1",
            "if ",
            "each ",
            "eq ",
            "this",
            "as |",
            "|",
            "{{a}}",
            "{{#if a}}",
            "{{/if}}",
            "{{secret}}",
            "{emoji:star}",
            "😀")
        .list()
        .ofMaxSize(10)
        .map(parts -> String.join("", parts));
  }

  @Property(seed = "4", tries = 500)
  void whatACustomerWroteIsPassedOnAsItIs(@ForAll("markup") String text) {
    JsonNode data = JSON.valueToTree(Map.of("text", text, "secret", "s3", "list", List.of(text)));
    JsonNode field = json("['{{text}}', '~~text', '{{#each list}}{{this}}{{/each}}']");
    assertThat(INTERPOLATOR.interpolate(field, data, Escaping.NONE))
        .extracting(JsonNode::textValue)
        .containsExactly(text, text, text);
  }

  @Property(seed = "4", tries = 5000)
  void anyTextRendersOrIsRefusedWithAPosition(@ForAll("markup") String template) {
    Throwable thrown =
        catchThrowable(
            () ->
                INTERPOLATOR.interpolate(
                    new TextNode(template), json("{'a': [1]}"), Escaping.HTML));
    if (thrown != null) {
      assertThat(thrown)
          .isInstanceOf(InterpolationException.class)
          .hasMessageMatching("(?s)line \\d+, column \\d+: .*|eq takes two values");
    }
  }
}
