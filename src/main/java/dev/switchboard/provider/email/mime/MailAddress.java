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

/** A mailbox. The address is in lower case; only a local sender's has no domain. */
public record MailAddress(String address, @Nullable String name) {
  private static final int LONGEST = 320;
  private static final Pattern BRACKETED = Pattern.compile("<([^<>\\s@]++@[^<>\\s@]++)>");

  private static final Pattern SPACED =
      Pattern.compile("(@[^\\s,<>()@]++)\\s++(?=[^\\s,<>()@]++@)");

  public MailAddress {
    address = Text.cut(address.strip().toLowerCase(Locale.ROOT), LONGEST);
    name = name == null || name.isBlank() ? null : Text.cut(name.strip(), LONGEST);
  }

  public String localPart() {
    return hasDomain() ? address.substring(0, address.lastIndexOf('@')) : address;
  }

  public boolean hasDomain() {
    return address.lastIndexOf('@') > 0;
  }

  /** The mailboxes of an address field, with groups opened. */
  public static List<MailAddress> list(String field) {
    // mime4j sees only the structure: names are decoded here and hidden from it meanwhile.
    String hidden = EncodedWords.decode(field, MailAddress::hideText, MailAddress::hideAll);
    // Some programs encode the address along with the name.
    List<MailAddress> found =
        parse(hidden.contains("@") ? hidden : hideText(EncodedWords.decode(field)));
    if (found.stream().noneMatch(MailAddress::hasDomain)) {
      Matcher bracketed = BRACKETED.matcher(field);
      return bracketed.find() ? List.of(new MailAddress(bracketed.group(1), null)) : found;
    }
    return found.stream().filter(MailAddress::hasDomain).toList();
  }

  private static List<MailAddress> parse(String hidden) {
    // People separate addresses with semicolons and spaces too.
    boolean plainList = hidden.indexOf(':') < 0 && hidden.indexOf('"') < 0;
    String field = plainList ? SPACED.matcher(hidden.replace(';', ',')).replaceAll("$1,") : hidden;
    List<MailAddress> found = new ArrayList<>();
    String surname = null;
    for (Mailbox mailbox : LenientAddressParser.DEFAULT.parseAddressList(field).flatten()) {
      String name = mailbox.getName() == null ? null : reveal(mailbox.getName());
      // An unquoted name with an @ in it is taken for the start of the address.
      Matcher bracketed = BRACKETED.matcher(mailbox.getAddress());
      String spelled = reveal(bracketed.find() ? bracketed.group(1) : mailbox.getAddress());
      // "Lee, Ann <ann@example.com>" without its quotes is still one person.
      MailAddress address =
          new MailAddress(spelled, surname == null || name == null ? name : surname + ", " + name);
      surname = address.hasDomain() || spelled.isBlank() ? null : spelled;
      if (!address.address().isEmpty()) {
        found.add(address);
      }
    }
    return found;
  }

  private static String hideText(String text) {
    StringBuilder hidden = new StringBuilder(text.length());
    for (byte b : text.getBytes(UTF_8)) {
      if (b < 0 || b == '%' || b == '?') {
        hidden.append('%').append(HexFormat.of().toHexDigits(b));
      } else {
        hidden.append((char) b);
      }
    }
    return hidden.toString();
  }

  private static String hideAll(String text) {
    return HexFormat.of().withPrefix("%").formatHex(text.getBytes(UTF_8));
  }

  private static String reveal(String hidden) {
    return new String(EncodedWords.unescape(hidden.getBytes(UTF_8), '%'), UTF_8);
  }
}
