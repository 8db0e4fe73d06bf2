package dev.switchboard.provider.email.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.switchboard.channel.webhook.UrlEncodedForm;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.Charsets;
import dev.switchboard.provider.email.mime.Multipart;
import dev.switchboard.provider.email.mime.Spool;
import dev.switchboard.provider.email.mime.UnreadableMail;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A posted form whose values stay bytes. It is parsed by hand because Quarkus would decode every
 * value as UTF-8, hold it in memory, and drop files with unusual names.
 */
public final class Form {
  /** Mailgun posts a field for every header of the mail, besides one for each attachment. */
  private static final int MAX_FIELDS = 20_000;

  private static final int MAX_TEXT_BYTES = 1024 * 1024;
  private static final Pattern OPENING_BOUNDARY = Pattern.compile("\\s*+--([^\\r\\n]++)\\r?\\n");

  private static final ObjectMapper JSON = new ObjectMapper();

  record Field(String name, @Nullable String filename, String type, Bytes content) {
    String text() throws IOException {
      return Charsets.decode(content.head(MAX_TEXT_BYTES), "utf-8");
    }
  }

  private final List<Field> fields = new ArrayList<>();

  private Form() {}

  /** Detects the kind of form from the body, because a parked request is stored without headers. */
  public static Form read(Bytes body, Spool spool) throws IOException, UnreadableMail {
    Form form = new Form();
    Matcher boundary = OPENING_BOUNDARY.matcher(new String(body.head(1024), ISO_8859_1));
    try (InputStream in = body.open()) {
      if (boundary.lookingAt()) {
        Multipart.split(
            in,
            boundary.group(1),
            spool,
            part ->
                form.add(
                    part.disposition().get("name"),
                    part.filename(null),
                    part.type().mediaTypeOr(""),
                    spool.keep(part.decoded())));
      } else {
        UrlEncodedForm encoded = new UrlEncodedForm(in);
        for (var field = encoded.next(); field != null; field = encoded.next()) {
          form.add(field.name(), null, "", spool.keep(field.value()));
        }
      }
    }
    return form;
  }

  List<Field> fields() {
    return fields;
  }

  /** Names are case-sensitive, because Mailgun posts both "sender" and the header "Sender". */
  List<Field> all(String name) {
    return fields.stream().filter(field -> field.name().equals(name)).toList();
  }

  @Nullable Bytes content(String name) {
    return all(name).stream().findFirst().map(Field::content).orElse(null);
  }

  @Nullable String text(String name) throws IOException {
    List<Field> named = all(name);
    return named.isEmpty() ? null : named.get(0).text();
  }

  /** Treats malformed JSON like an absent field, because the rest of the mail is still useful. */
  JsonNode json(String name) throws IOException {
    String text = text(name);
    try {
      return text == null ? MissingNode.getInstance() : JSON.readTree(text);
    } catch (JsonProcessingException malformed) {
      return MissingNode.getInstance();
    }
  }

  private void add(@Nullable String name, @Nullable String filename, String type, Bytes value)
      throws UnreadableMail {
    if (fields.size() == MAX_FIELDS) {
      throw new UnreadableMail("The form has more fields than the limit of " + MAX_FIELDS + ".");
    }
    fields.add(
        new Field(
            name == null || name.length() > 200 ? "" : name,
            filename == null || filename.length() <= 1024 ? filename : filename.substring(0, 1024),
            type,
            value));
  }
}
