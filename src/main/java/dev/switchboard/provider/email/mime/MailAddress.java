package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.message.Text;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.james.mime4j.dom.address.Mailbox;
import org.apache.james.mime4j.field.address.LenientAddressParser;
import org.jspecify.annotations.Nullable;

/** An address in lower case, with its display name. Only a local sender's has no domain. */
public record MailAddress(String address, @Nullable String name) {
  private static final int MAX_LENGTH = 320;
  private static final Pattern BRACKETED = Pattern.compile("<([^<>\\s@]++@[^<>\\s@]++)>");

  private static final Pattern SPACE_BETWEEN_ADDRESSES =
      Pattern.compile("(@[^\\s,<>()@]++)\\s++(?=[^\\s,<>()@]++@)");

  public MailAddress {
    address = Text.cut(address.strip().toLowerCase(Locale.ROOT), MAX_LENGTH);
    name = name == null || name.isBlank() ? null : Text.cut(name.strip(), MAX_LENGTH);
  }

  public String localPart() {
    return hasDomain() ? address.substring(0, address.lastIndexOf('@')) : address;
  }

  public boolean hasDomain() {
    return address.lastIndexOf('@') > 0;
  }

  /** Parses an address field, and replaces each group by its members. */
  public static List<MailAddress> list(String field) {
    // Decoded names are percent-escaped, so that mime4j parses only the structure.
    String escaped =
        EncodedWords.decode(field, MailAddress::escapeNonAscii, MailAddress::escapeAll);
    // Some programs encode the address along with the name.
    List<MailAddress> found =
        parse(escaped.contains("@") ? escaped : escapeNonAscii(EncodedWords.decode(field)));
    if (found.stream().noneMatch(MailAddress::hasDomain)) {
      Matcher bracketed = BRACKETED.matcher(field);
      return bracketed.find() ? List.of(new MailAddress(bracketed.group(1), null)) : found;
    }
    return found.stream().filter(MailAddress::hasDomain).toList();
  }

  private static List<MailAddress> parse(String escaped) {
    // People separate addresses with semicolons and spaces too.
    boolean plainList = escaped.indexOf(':') < 0 && escaped.indexOf('"') < 0;
    String field =
        plainList
            ? SPACE_BETWEEN_ADDRESSES.matcher(escaped.replace(';', ',')).replaceAll("$1,")
            : escaped;
    List<MailAddress> found = new ArrayList<>();
    String surname = null;
    for (Mailbox mailbox : LenientAddressParser.DEFAULT.parseAddressList(field).flatten()) {
      String name = mailbox.getName() == null ? null : unescape(mailbox.getName());
      // mime4j takes an unquoted name with an @ in it for the start of the address.
      Matcher bracketed = BRACKETED.matcher(mailbox.getAddress());
      String written = unescape(bracketed.find() ? bracketed.group(1) : mailbox.getAddress());
      // "Lee, Ann <ann@example.com>" without its quotes is still one person.
      MailAddress address =
          new MailAddress(written, surname == null || name == null ? name : surname + ", " + name);
      surname = address.hasDomain() || written.isBlank() ? null : written;
      if (!address.address().isEmpty()) {
        found.add(address);
      }
    }
    return found;
  }

  private static String escapeNonAscii(String text) {
    StringBuilder escaped = new StringBuilder(text.length());
    for (byte b : text.getBytes(UTF_8)) {
      if (b < 0 || b == '%' || b == '?') {
        escaped.append('%').append(HexFormat.of().toHexDigits(b));
      } else {
        escaped.append((char) b);
      }
    }
    return escaped.toString();
  }

  private static String escapeAll(String text) {
    return HexFormat.of().withPrefix("%").formatHex(text.getBytes(UTF_8));
  }

  private static String unescape(String escaped) {
    return new String(EncodedWords.unescape(escaped.getBytes(UTF_8), '%'), UTF_8);
  }
}
