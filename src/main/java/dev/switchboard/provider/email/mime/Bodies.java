package dev.switchboard.provider.email.mime;

import org.jspecify.annotations.Nullable;

/**
 * A mail's text in both forms, with LF line ends.
 *
 * @param htmlLeads true if the plain text is absent, or is only a later part such as a footer
 */
public record Bodies(@Nullable String plain, @Nullable String html, boolean htmlLeads) {
  public static final Bodies NONE = new Bodies(null, null, /* htmlLeads= */ false);

  public static Bodies of(@Nullable String plain, @Nullable String html) {
    return new Bodies(
        normalize(plain), normalize(html), normalize(plain) == null && normalize(html) != null);
  }

  /** Appends the next part of a {@code multipart/mixed}. */
  Bodies followedBy(Bodies next) {
    return equals(NONE)
        ? next
        : new Bodies(join(plain, next.plain), join(html, next.html), htmlLeads);
  }

  /** Fills in the missing form from another part of a {@code multipart/alternative}. */
  Bodies or(Bodies other) {
    return of(plain == null ? other.plain : plain, html == null ? other.html : html);
  }

  private static @Nullable String join(@Nullable String first, @Nullable String second) {
    if (first == null || second == null) {
      return first == null ? second : first;
    }
    return first + (first.endsWith("\n") ? "" : "\n") + second;
  }

  private static @Nullable String normalize(@Nullable String text) {
    return text == null || text.isBlank() ? null : text.replace("\r\n", "\n").replace('\r', '\n');
  }
}
