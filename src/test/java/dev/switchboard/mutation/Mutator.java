package dev.switchboard.mutation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.switchboard.harness.Http;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Damages bodies, in their bytes or in their JSON. {@code -Dseed} and {@code -Dmutations} vary it.
 */
final class Mutator {
  static final long SEED = Long.getLong("seed", 1);
  static final int CASES = Integer.getInteger("mutations", 250);

  /** One char for each byte. */
  private static final List<String> SPLINTERS =
      List.of(
          "\0",
          "\r\n",
          "\r\n\r\n",
          "\n",
          "\r",
          "\r\n ",
          "\"",
          "\\",
          "\\u0000",
          "\\ud800",
          "{",
          "}",
          "[",
          "]",
          ",",
          ":",
          ";",
          "<",
          ">",
          "(",
          "=",
          "&",
          "%",
          "%00",
          "\u00ff",
          "\u00c3",
          "\u00ed\u00a0\u0080",
          "\u00ef\u00bb\u00bf",
          "--",
          "--outer\r\n",
          "=?utf-8?B?",
          "=?x?Q?=ZZ?=",
          "*0*=",
          "charset=utf-16",
          "charset=utf-7",
          "Content-Type: multipart/mixed; boundary=outer\r\n",
          "Content-Type: message/rfc822\r\n",
          "Content-Transfer-Encoding: base64\r\n",
          "{{",
          "}}",
          "{{#each this}}",
          "~~",
          "<blockquote>",
          "&#x0;",
          "9".repeat(30),
          "[".repeat(300),
          "(".repeat(3_000),
          "a".repeat(5_000));

  private static final List<String> VALUES =
      Stream.of(
              "null",
              "true",
              "0",
              "-1",
              "1.5",
              "1e400",
              "-1e-400",
              "2147483648",
              "9223372036854775807",
              "9".repeat(40),
              "''",
              "' '",
              "'0'",
              "'-1'",
              "'NaN'",
              "'99999999999999999'",
              "'\\u0000'",
              "'a\\u0000b'",
              "'\\ud800'",
              "'a.b|*#%'",
              "'\\r\\nX: y'",
              "'{{'",
              "'{{> x}}'",
              "'~~'",
              "'~~a[9999999999]'",
              "'+999999999-12-31T23:59:59Z'",
              "'0000-01-01T00:00:00Z'",
              "'" + "é".repeat(4_000) + "'",
              "'" + "😀".repeat(200) + "'",
              "[]",
              "[null]",
              "[[]]",
              "['']",
              "[{}]",
              "{}",
              "{'':null}",
              "{'\\u0000':1}",
              "[".repeat(250) + "]".repeat(250))
          .map(Http::json)
          .toList();

  private final SplittableRandom random;

  /** A case depends on the seed and its own name alone. */
  Mutator(String name) {
    random =
        new SplittableRandom(Fingerprint.of(Long.toString(SEED), name).getLeastSignificantBits());
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /**
   * Damages a JSON body mostly in its structure, since damaged bytes seldom get past the parser.
   */
  byte[] json(String body) {
    return random.nextInt(4) == 0 ? bytes(body.getBytes(UTF_8)) : structure(body).getBytes(UTF_8);
  }

  byte[] bytes(byte[] body) {
    StringBuilder text = new StringBuilder(new String(body, ISO_8859_1));
    for (int left = 1 + random.nextInt(4); left > 0 && !text.isEmpty(); left--) {
      int from = random.nextInt(text.length());
      int to = Math.min(text.length(), from + 1 + random.nextInt(60));
      switch (random.nextInt(10)) {
        case 0 -> text.setCharAt(from, (char) random.nextInt(256));
        case 1, 2 -> text.delete(from, to);
        case 3 ->
            text.insert(
                random.nextInt(text.length()),
                text.substring(from, to).repeat(1 + random.nextInt(60)));
        case 4 -> text.setLength(from + random.nextInt(text.length() - from) + 1);
        case 5 -> text.replace(from, to, oneOf(SPLINTERS));
        default -> text.insert(from, oneOf(SPLINTERS));
      }
    }
    return text.toString().getBytes(ISO_8859_1);
  }

  /** The result is still JSON. */
  String structure(String body) {
    JsonNode root = Json.read(body);
    List<Place> places = new ArrayList<>();
    collect(root, places);
    for (int left = 1 + random.nextInt(2); left > 0; left--) {
      Place place = oneOf(places);
      switch (random.nextInt(6)) {
        case 0 -> place.put().accept(null);
        case 1 -> place.put().accept(raw(oneOf(places).was()));
        default -> place.put().accept(raw(oneOf(VALUES)));
      }
    }
    return Json.write(root);
  }

  /**
   * A position in a JSON tree. Putting null there removes a member, or repeats an array element.
   */
  private record Place(String was, Consumer<JsonNode> put) {}

  private static void collect(JsonNode node, List<Place> places) {
    if (node instanceof ObjectNode object) {
      object
          .propertyStream()
          .map(Map.Entry::getKey)
          .forEach(
              name ->
                  places.add(
                      new Place(
                          object.get(name).toString(),
                          value -> {
                            if (value == null) {
                              object.remove(name);
                            } else {
                              object.set(name, value);
                            }
                          })));
    } else if (node instanceof ArrayNode array) {
      IntStream.range(0, array.size())
          .forEach(
              index ->
                  places.add(
                      new Place(
                          array.get(index).toString(),
                          value -> {
                            if (value == null) {
                              array.add(array.get(index));
                            } else {
                              array.set(index, value);
                            }
                          })));
    }
    node.forEach(child -> collect(child, places));
  }

  private static JsonNode raw(String json) {
    return Json.MAPPER.getNodeFactory().rawValueNode(new RawValue(json));
  }

  static String show(byte[] body) {
    return "seed "
        + SEED
        + ": "
        + Text.cut(
            new String(body, UTF_8).replaceAll("(.)\\1{20,}+", "$1…").replaceAll("\\p{Cntrl}", "?"),
            1_500);
  }
}
