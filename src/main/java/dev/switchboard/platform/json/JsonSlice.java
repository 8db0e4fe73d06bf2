package dev.switchboard.platform.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The range of bytes that one JSON value occupies in a body. It is written by hand because Jackson
 * must parse a value to skip it. Here each item of a batch keeps its original bytes, and an item
 * that is malformed or too deeply nested does not affect the others.
 */
public final class JsonSlice {
  private final byte[] body;
  private final int start;
  private final int end;

  private JsonSlice(byte[] body, int start, int end) {
    this.body = body;
    this.start = start;
    this.end = end;
  }

  /** Returns the body's top-level value. A byte-order mark selects the encoding. */
  public static JsonSlice of(byte[] received) throws UnreadableJson {
    byte[] body =
        startsWith(received, 0xFF, 0xFE) || startsWith(received, 0xFE, 0xFF)
            ? new String(received, UTF_16).getBytes(UTF_8)
            : received;
    JsonSlice all = new JsonSlice(body, startsWith(body, 0xEF, 0xBB, 0xBF) ? 3 : 0, body.length);
    JsonSlice value = all.valueAt(all.start);
    if (all.skipSpace(value.end) != body.length) {
      throw malformed(value.end);
    }
    return value;
  }

  public boolean isObject() {
    return body[start] == '{';
  }

  public boolean isArray() {
    return body[start] == '[';
  }

  /** Returns true for an array or object with nothing in it. */
  public boolean isEmpty() {
    return (isArray() || isObject()) && skipSpace(start + 1) == end - 1;
  }

  private boolean isNull() {
    return end - start == 4 && text().equals("null");
  }

  public byte[] bytes() {
    return Arrays.copyOfRange(body, start, end);
  }

  public String text() {
    return new String(body, start, end - start, UTF_8);
  }

  /** Returns an object's members, leaving out those whose value is null. */
  public Map<String, JsonSlice> members(int limit) throws UnreadableJson {
    if (!isObject()) {
      throw new UnreadableJson("a JSON object was expected at byte " + start);
    }
    Map<String, JsonSlice> members = new HashMap<>();
    int at = skipSpace(start + 1);
    while (at < end - 1) {
      JsonSlice name = valueAt(at);
      int colon = skipSpace(name.end);
      if (body[name.start] != '"' || body[colon] != ':') {
        throw malformed(at);
      }
      JsonSlice value = valueAt(colon + 1);
      if (!value.isNull()) {
        members.put(name.unquoted(), value);
      }
      checkCount(members.size(), limit, "");
      at = afterSeparator(value.end);
    }
    return members;
  }

  public List<JsonSlice> elements(int limit) throws UnreadableJson {
    return elements(limit, "");
  }

  /** Returns the elements. If there are too many, the error names the setting of the limit. */
  public List<JsonSlice> elements(int limit, String setting) throws UnreadableJson {
    if (!isArray()) {
      throw new UnreadableJson("a JSON array was expected at byte " + start);
    }
    List<JsonSlice> elements = new ArrayList<>();
    int at = skipSpace(start + 1);
    while (at < end - 1) {
      JsonSlice element = valueAt(at);
      elements.add(element);
      checkCount(elements.size(), limit, setting);
      at = afterSeparator(element.end);
    }
    return elements;
  }

  private String unquoted() throws UnreadableJson {
    String name = new String(body, start + 1, end - start - 2, UTF_8);
    try {
      return name.indexOf('\\') < 0 ? name : Json.read(text()).asText();
    } catch (UncheckedIOException e) {
      throw malformed(start);
    }
  }

  private int afterSeparator(int from) throws UnreadableJson {
    int at = skipSpace(from);
    if (at == end - 1) {
      return at;
    }
    if (at >= end || body[at] != ',') {
      throw malformed(at);
    }
    return skipSpace(at + 1);
  }

  private JsonSlice valueAt(int from) throws UnreadableJson {
    int first = skipSpace(from);
    int depth = 0;
    int at = first;
    while (at < end) {
      byte b = body[at];
      if (depth == 0 && (b == ',' || b == '}' || b == ']' || isSpace(b))) {
        break;
      }
      at = b == '"' ? afterString(at) : at + 1;
      if (b == '{' || b == '[') {
        depth++;
      } else if (((b == '}' || b == ']') && --depth == 0) || (b == '"' && depth == 0)) {
        break;
      }
    }
    if (at == first || depth != 0) {
      throw malformed(at);
    }
    return new JsonSlice(body, first, at);
  }

  private int afterString(int quote) throws UnreadableJson {
    for (int at = quote + 1; at < end; at++) {
      if (body[at] == '"') {
        return at + 1;
      }
      if (body[at] == '\\') {
        at++;
      }
    }
    throw malformed(quote);
  }

  private int skipSpace(int from) {
    int at = from;
    while (at < end && isSpace(body[at])) {
      at++;
    }
    return at;
  }

  private static boolean isSpace(byte b) {
    return b == ' ' || b == '\n' || b == '\r' || b == '\t';
  }

  private static boolean startsWith(byte[] bytes, int... mark) {
    for (int i = 0; i < mark.length; i++) {
      if (i >= bytes.length || bytes[i] != (byte) mark[i]) {
        return false;
      }
    }
    return true;
  }

  private static void checkCount(int count, int limit, String setting) throws UnreadableJson {
    if (count > limit) {
      throw new UnreadableJson(
          "it holds more than the limit of "
              + limit
              + " entries in one list or object"
              + (setting.isEmpty() ? "" : " (" + setting + ")"));
    }
  }

  private static UnreadableJson malformed(int at) {
    return new UnreadableJson("it is not valid JSON (at byte " + at + ")");
  }
}
