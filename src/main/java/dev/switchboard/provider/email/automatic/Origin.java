package dev.switchboard.provider.email.automatic;

import dev.switchboard.message.Text;
import dev.switchboard.provider.email.mime.HeaderParameters;
import dev.switchboard.provider.email.mime.Headers;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailAddress;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Who sent a mail. A subject never decides alone, since people write about bounces too. */
public enum Origin {
  PERSON,
  /** A machine sent it, but not as an answer: an alert, an invoice, a newsletter. */
  AUTOMATED,
  AUTO_REPLY,
  BOUNCE;

  private static final int FLAGS = Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE;
  private static final Pattern DAEMON =
      Pattern.compile("mail(?:er)?[-_. ]?daemon|mail delivery (?:sub)?system", FLAGS);
  private static final Pattern POSTMASTER =
      Pattern.compile("post[-_]?master|microsoftexchange[0-9a-f]{32}", FLAGS);
  private static final Pattern NO_REPLY =
      Pattern.compile("no[-_.]?reply|do[-_.]?not[-_.]?reply", FLAGS);
  private static final Pattern REPLY_PREFIX =
      Pattern.compile(Mail.SUBJECT_TAGS + "(?:re|aw|sv|fwd?|wg|tr) ?:", FLAGS);
  private static final Pattern BOUNCE_SUBJECT =
      Pattern.compile(
          "undeliver|non[- ]?deliver|not (?:be )?delivered|returned mail|returning message"
              + "|failure notice|mail (?:system error|failure)|could not send message|delayed mail"
              + "|delivery (?:status|fail|has failed|error|problem|report|notification|delayed)"
              + "|unzustellbar|non remis|no se puede entregar|non recapitabile|onbestelbaar"
              + "|não é possível entregar|olevererbar|kan ikke leveres|nie można dostarczyć"
              + "|error sending|не ?доставлен|не удается доставить|配信不能|配信できません|メールエラー|退信|无法投递",
          FLAGS);
  private static final Pattern BOUNCE_TEXT =
      Pattern.compile(
          "not be(?:en)? delivered|(?:was not|wasn't) delivered|(?:able|failed) to deliver"
              + "|delivery (?:has )?failed|undeliver|did not reach|permanent (?:fatal )?error"
              + "|user unknown|unknown user|no such user|mailbox (?:is )?(?:full|unavailable)"
              + "|[送配]信できません",
          FLAGS);
  private static final Pattern SMTP_CODE =
      Pattern.compile("(?<![\\w.:-])(?:[45][25]\\d[ -]|[45]\\.\\d\\.\\d{1,2}+(?!\\.?\\d))");

  /** Mail servers put these prefixes before the subject of an automatic reply. */
  private static final Pattern AUTO_REPLY_PREFIX =
      Pattern.compile(
          Mail.SUBJECT_TAGS
              + "\\[?(?:auto(?:matic|mated)?[- _]?(?:reply|response)|out of (?:the )?office auto"
              + " ?reply|automatische antwort|réponse automatique|respuesta automática|risposta"
              + " automatica|resposta automática|automatisch antwoord|automatiskt?"
              + " svar|autosvar|automaattinen vastaus|odpowiedź automatyczna|automatická"
              + " odpověď|otomatik yanıt|автоматический ответ|автоответ|自動応答|自動返信|自动回复|自动答复|자동 회신)"
              + " ?[:：\\]]",
          FLAGS);

  private static final Pattern OUT_OF_OFFICE =
      Pattern.compile(
          Mail.SUBJECT_TAGS
              + "(?:auto ?:|out of (?:the )?office|abwesenheitsnotiz|fuera de la oficina|fuori"
              + " (?:sede|ufficio)|niet aanwezig)",
          FLAGS);

  /** Personnel systems start their notices with these words too, so they are weaker evidence. */
  private static final Pattern ABSENCE =
      Pattern.compile(
          Mail.SUBJECT_TAGS
              + "(?:on"
              + " (?:vacation|leave|holiday)|vacation|away|abwesen|absence|absent|afwezig|ausente)",
          FLAGS);

  private static final List<String> AUTO_REPLY_HEADERS =
      List.of(
          "x-autoreply",
          "x-autorespond",
          "x-autoresponder",
          "x-autoreply-from",
          "x-mail-autoreply");
  private static final List<String> BULK_HEADERS =
      List.of("list-id", "list-unsubscribe", "feedback-id", "x-auto-response-suppress");
  private static final Set<String> BULK_PRECEDENCE = Set.of("bulk", "list", "junk");

  /** The return path is the envelope's sender, or null if that is not known. */
  public static Origin of(Mail mail, @Nullable String returnPath) {
    Headers headers = mail.headers();
    String subject = Text.cut(mail.subject(), 200);
    boolean nullSender = returnPath != null && isNullSender(returnPath);
    boolean markedAsMachine = nullSender || isMarkedAsMachine(headers);
    boolean machine =
        markedAsMachine
            || (mail.from() != null && NO_REPLY.matcher(mail.from().localPart()).find());
    boolean report = headers.keyword("content-type").equals("multipart/report");
    if (isBounce(mail, subject, nullSender)) {
      return BOUNCE;
    }
    boolean isReply = headers.first("in-reply-to") != null;
    boolean machineButNotList =
        (markedAsMachine || (machine && isReply))
            && !headers.has("list-id")
            && !headers.has("list-unsubscribe");
    if (isMarkedAsAutoReply(headers)
        || ((machine || isReply) && AUTO_REPLY_PREFIX.matcher(subject).lookingAt())
        || (machineButNotList && OUT_OF_OFFICE.matcher(subject).lookingAt())
        || (machineButNotList && (nullSender || isReply) && ABSENCE.matcher(subject).lookingAt())
        || (nullSender && isReply && !report)) {
      return AUTO_REPLY;
    }
    return machine || report ? AUTOMATED : PERSON;
  }

  public static boolean isAutoSubmitted(Headers headers) {
    return isOn(headers.keyword("auto-submitted"));
  }

  private static boolean isBounce(Mail mail, String subject, boolean nullSender) {
    Headers headers = mail.headers();
    HeaderParameters type = HeaderParameters.of(headers.first("content-type"));
    String reportType = type.value().equals("multipart/report") ? type.get("report-type") : null;
    if (reportType != null) {
      return HeaderParameters.of(reportType).value().endsWith("delivery-status");
    }
    MailAddress from = mail.from();
    String sender = from == null ? "" : from.localPart();
    if (DAEMON.matcher(sender).matches() || headers.first("x-failed-recipients") != null) {
      return !isMarkedAsAutoReply(headers) || !AUTO_REPLY_PREFIX.matcher(subject).lookingAt();
    }
    boolean fromServer =
        nullSender
            || from == null
            || POSTMASTER.matcher(sender).matches()
            || (from.name() != null && DAEMON.matcher(from.name()).matches());
    // A person who forwards a bounce may enclose its status part too.
    if (mail.attachments().stream().anyMatch(Bounce::isStatus)) {
      return fromServer || isAutoSubmitted(headers) || type.value().equals("multipart/report");
    }
    return fromServer
        && (BOUNCE_SUBJECT.matcher(subject).find() || reportsFailure(mail, nullSender))
        && !AUTO_REPLY_PREFIX.matcher(subject).lookingAt()
        && (nullSender || !REPLY_PREFIX.matcher(subject).lookingAt());
  }

  /** A postmaster may be a person, so that text must also contain an SMTP status code. */
  private static boolean reportsFailure(Mail mail, boolean nullSender) {
    String plain = mail.bodies().plain();
    String opening = plain == null ? "" : Text.cut(plain, 2000);
    return BOUNCE_TEXT.matcher(opening).find() && (nullSender || SMTP_CODE.matcher(opening).find());
  }

  private static boolean isMarkedAsAutoReply(Headers headers) {
    return headers.keyword("auto-submitted").equals("auto-replied")
        || headers.keyword("precedence").equals("auto_reply")
        || headers.keyword("x-precedence").equals("auto_reply")
        || headers.keyword("x-apple-action").equals("vacation")
        || headers.keyword("x-autogenerated").equals("reply")
        || AUTO_REPLY_HEADERS.stream().anyMatch(name -> isOn(headers.keyword(name)));
  }

  private static boolean isMarkedAsMachine(Headers headers) {
    return isAutoSubmitted(headers)
        || BULK_PRECEDENCE.contains(headers.keyword("precedence"))
        || BULK_HEADERS.stream().anyMatch(name -> isOn(headers.keyword(name)));
  }

  private static boolean isNullSender(String returnPath) {
    String bare = returnPath.replace("<", "").replace(">", "").strip();
    return bare.isEmpty() || DAEMON.matcher(bare).lookingAt();
  }

  private static boolean isOn(String keyword) {
    return !Set.of("", "no", "false", "none").contains(keyword);
  }
}
