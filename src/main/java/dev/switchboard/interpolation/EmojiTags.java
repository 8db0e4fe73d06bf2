package dev.switchboard.interpolation;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.fellbaum.jemoji.Emoji;
import net.fellbaum.jemoji.EmojiManager;

/** Turns {@code {emoji:star}} into the emoji, by the names that GitHub, Slack and Discord use. */
final class EmojiTags {
  private static final String PREFIX = "{emoji:";
  private static final Pattern TAG = Pattern.compile("\\{emoji:([\\w+-]{1,80})}");

  private EmojiTags() {}

  static String expand(String text) {
    if (!text.contains(PREFIX)) {
      return text;
    }
    return TAG.matcher(text)
        .replaceAll(tag -> Matcher.quoteReplacement(named(tag.group(1), tag.group())));
  }

  private static String named(String name, String otherwise) {
    String alias = ":" + name.toLowerCase(Locale.ROOT) + ":";
    return EmojiManager.getByAlias(alias).stream()
        .flatMap(List::stream)
        // The three disagree on a few names, such as "cat": GitHub's is the best known.
        .min(
            Comparator.comparing((Emoji emoji) -> !emoji.getGithubAliases().contains(alias))
                .thenComparing(Emoji::getEmoji))
        .map(Emoji::getEmoji)
        .orElse(otherwise);
  }
}
