package dev.switchboard.provider.email;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Content;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.provider.email.automatic.Bounce;
import dev.switchboard.provider.email.formats.EnvelopedMail;
import dev.switchboard.provider.email.mime.Headers;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code data} of an email event. */
record EmailData(@JsonProperty("_email_in") In incoming) {
  record In(String sessionuuid, @JsonUnwrapped Fields fields) {}

  /**
   * All fields except the thread's id, which is known only in the intake.
   *
   * @param headers the headers by lower-case name; the values of a repeated header are joined by
   *     line breaks
   */
  record Fields(
      String fromAddress,
      List<String> toAddresses,
      List<String> ccAddresses,
      List<String> recipients,
      String subject,
      @Nullable String message,
      @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable String fullBodyPlain,
      @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable String fullBodyHtml,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean bodyTruncated,
      Map<String, String> headers,
      List<File> attachments,
      @Nullable Bounce bounce) {}

  record File(@JsonUnwrapped Attachment attachment, @Nullable String contentId) {}

  static ParsedItem.EventDataFactory of(
      EnvelopedMail enveloped, Content content, @Nullable Bounce bounce) {
    Mail mail = enveloped.mail();
    Map<String, String> headers = new LinkedHashMap<>();
    for (Headers.Field field : mail.headers().fields()) {
      headers.merge(field.name(), field.text(), (first, next) -> first + "\n" + next);
    }
    List<File> files = new ArrayList<>();
    for (int i = 0; i < content.attachments().size(); i++) {
      files.add(new File(content.attachments().get(i), mail.attachments().get(i).contentId()));
    }
    Fields fields =
        new Fields(
            content.from(),
            addressesOf(mail.to()),
            addressesOf(mail.cc()),
            addressesOf(enveloped.recipients()),
            mail.subject(),
            content.text(),
            mail.bodies().plain(),
            mail.bodies().html(),
            mail.truncated(),
            headers,
            files,
            bounce);
    return peer -> RawJson.of(new EmailData(new In(peer, fields)));
  }

  private static List<String> addressesOf(List<MailAddress> addresses) {
    return addresses.stream().filter(MailAddress::hasDomain).map(MailAddress::address).toList();
  }
}
