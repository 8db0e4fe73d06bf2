package dev.switchboard.provider.email.formats;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.FilePart;
import dev.switchboard.provider.email.mime.MailBuilder;
import dev.switchboard.provider.email.mime.MimePart;
import dev.switchboard.provider.email.mime.Spool;
import dev.switchboard.provider.email.mime.UnreadableMail;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses Postmark's JSON, and spools the fields that can be large. */
final class PostmarkPayload {
  private static final Set<String> LARGE_FIELDS = Set.of("RawEmail", "TextBody", "HtmlBody");
  private static final Set<String> SMALL_FIELDS =
      Set.of(
          "From",
          "FromFull",
          "To",
          "ToFull",
          "Cc",
          "CcFull",
          "ReplyTo",
          "Subject",
          "Date",
          "Headers",
          "OriginalRecipient");
  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(200)
                      .maxStringLength(1024 * 1024)
                      .maxTokenCount(200_000)
                      .build())
              .build());

  private final ObjectNode small = JSON.createObjectNode();
  private final Map<String, Bytes> large = new HashMap<>();
  private final Bytes body;
  private final Spool spool;

  /** Adds the attachments to the builder as it meets them. */
  PostmarkPayload(Bytes body, MailBuilder mail, Spool spool) throws IOException, UnreadableMail {
    this.body = body;
    this.spool = spool;
    try (InputStream in = body.open();
        JsonParser parser = JSON.createParser(in)) {
      if (parser.nextToken() != JsonToken.START_OBJECT
          || parser.currentTokenLocation().getByteOffset() < 0) {
        throw new UnreadableMail("The request is not a JSON object in UTF-8, as Postmark's are.");
      }
      for (String name; (name = parser.nextFieldName()) != null; ) {
        JsonToken value = parser.nextToken();
        if (SMALL_FIELDS.contains(name)) {
          small.set(name, parser.readValueAsTree());
        } else if (LARGE_FIELDS.contains(name) && value == JsonToken.VALUE_STRING) {
          try (InputStream text = JsonString.open(body, parser)) {
            large.put(name, spool.keep(text));
          }
        } else if (name.equals("Attachments") && value == JsonToken.START_ARRAY) {
          while (parser.nextToken() != JsonToken.END_ARRAY) {
            mail.countPart();
            readAttachment(parser, mail);
          }
        } else {
          parser.skipChildren();
        }
      }
    } catch (JsonProcessingException broken) {
      throw new UnreadableMail("The JSON cannot be read: " + broken.getOriginalMessage());
    } catch (CharConversionException broken) {
      throw new UnreadableMail("The JSON is not in UTF-8.");
    }
  }

  JsonNode field(String name) {
    return small.path(name);
  }

  @Nullable Bytes content(String name) {
    Bytes content = large.get(name);
    return content == null || content.size() == 0 ? null : content;
  }

  private void readAttachment(JsonParser parser, MailBuilder mail) throws IOException {
    if (!parser.isExpectedStartObjectToken()) {
      parser.skipChildren();
      return;
    }
    String filename = null;
    String type = "";
    String contentId = null;
    Bytes content = Bytes.of(new byte[0]);
    for (String name; (name = parser.nextFieldName()) != null; parser.skipChildren()) {
      if (parser.nextToken() == JsonToken.VALUE_STRING) {
        switch (name) {
          case "Name" -> filename = parser.getText();
          case "ContentType" -> type = parser.getText();
          case "ContentID" -> contentId = parser.getText();
          // The dashboard's test payload says Data.
          case "Content", "Data" -> {
            try (InputStream encoded = JsonString.open(body, parser)) {
              content = spool.keep(MimePart.base64(encoded));
            }
          }
          default -> {}
        }
      }
    }
    mail.attach(new FilePart(filename, type, contentId, content));
  }
}
