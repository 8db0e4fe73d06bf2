package dev.switchboard.interpolation;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.jknack.handlebars.Handlebars;
import com.github.jknack.handlebars.Options;
import com.github.jknack.handlebars.TagType;
import dev.switchboard.channel.markup.Escaping;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The helpers that give a value. Each works inline, as an argument, and as an empty block. */
final class ValueHelpers {
  /** These helpers print their value when they are written as an empty block. */
  static final Set<String> PRINTING =
      Set.of("eq", "lookup", "deterministicuuid", "file_url", "stuburl", "stublink");

  private final @Nullable String stubUrl;
  private final UnaryOperator<String> fileUrl;

  ValueHelpers(@Nullable String stubUrl, UnaryOperator<String> fileUrl) {
    this.stubUrl = stubUrl == null ? null : stubUrl.replaceFirst("/+$", "");
    this.fileUrl = fileUrl;
  }

  void addTo(Handlebars handlebars) {
    add(handlebars, "eq", ValueHelpers::equal);
    add(handlebars, "if_eq", ValueHelpers::equal);
    add(handlebars, "lookup", ValueHelpers::lookup);
    // The log helper does nothing, because it would put a customer's text in the log.
    add(handlebars, "log", (first, options) -> null);
    add(handlebars, "deterministicuuid", ValueHelpers::uuid);
    add(handlebars, "file_url", this::fileUrl);
    add(handlebars, "stuburl", this::stubUrl);
    add(handlebars, "stublink", this::stubLink);
  }

  private interface ValueHelper {
    @Nullable Object apply(@Nullable Object first, Options options) throws IOException;
  }

  private static void add(Handlebars handlebars, String name, ValueHelper helper) {
    handlebars.registerHelper(
        name,
        (first, options) -> {
          // Without arguments, a name such as "log" or "file_url" refers to a field of the data.
          Object value =
              BlockHelpers.hasArguments(options)
                  ? helper.apply(first, options)
                  : options.context.get(name);
          if (options.tagType != TagType.SECTION) {
            return value;
          }
          return BlockHelpers.renderBranch(TemplateValues.isTrue(value), options);
        });
  }

  private static boolean equal(@Nullable Object first, Options options) {
    return comparableText(first, options).equals(comparableText(second(options), options));
  }

  private static @Nullable Object lookup(@Nullable Object first, Options options) {
    String key = Rendering.of(options).chargeArgument(TemplateValues.text(second(options)));
    return first instanceof JsonNode node
        ? TemplateValues.of(TemplateValues.child(node, key))
        : null;
  }

  /** Each value goes in with its length, so that "ab", "c" differs from "a", "bc". */
  private static String uuid(@Nullable Object first, Options options) {
    StringBuilder name = new StringBuilder();
    for (int i = 0; i <= options.params.length; i++) {
      String value = comparableText(i == 0 ? first : options.params[i - 1], options);
      name.append(value.length()).append(':').append(value);
    }
    return UUID.nameUUIDFromBytes(name.toString().getBytes(UTF_8)).toString();
  }

  private String fileUrl(@Nullable Object file, Options options) {
    Object id =
        file instanceof JsonNode attachment ? TemplateValues.of(attachment.path("fileuuid")) : file;
    if (!TemplateValues.isTrue(file)) {
      return "";
    }
    if (id instanceof String fileuuid) {
      try {
        return fileUrl.apply(Rendering.of(options).chargeArgument(fileuuid));
      } catch (IllegalArgumentException e) {
        throw new InterpolationException("file_url was given text that is not a fileuuid");
      }
    }
    throw new InterpolationException("file_url takes a fileuuid, or an attachment that has one");
  }

  private String stubUrl(@Nullable Object stubref, Options options) {
    if (stubUrl == null) {
      throw new InterpolationException(
          options.helperName + " needs SWITCHBOARD_STUB_URL to be set");
    }
    String name = Rendering.of(options).chargeArgument(TemplateValues.text(stubref));
    return name.isEmpty() ? "" : stubUrl + "/" + URLEncoder.encode(name, UTF_8).replace("+", "%20");
  }

  private Object stubLink(@Nullable Object stubref, Options options) {
    String url = stubUrl(stubref, options);
    if (url.isEmpty()) {
      return "";
    }
    String link =
        "<a href=\"%s\">%s</a>"
            .formatted(Escaping.HTML.apply(url), Escaping.HTML.apply(TemplateValues.text(stubref)));
    return Rendering.of(options).isHtml() ? new Handlebars.SafeString(link) : link;
  }

  private static String comparableText(@Nullable Object value, Options options) {
    return Rendering.of(options).chargeArgument(TemplateValues.comparableText(value));
  }

  private static @Nullable Object second(Options options) {
    if (options.params.length != 1) {
      throw new InterpolationException(options.helperName + " takes two values");
    }
    return options.params[0];
  }
}
