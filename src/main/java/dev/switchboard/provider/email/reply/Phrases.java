package dev.switchboard.provider.email.reply;

import dev.switchboard.provider.email.mime.Mail;
import java.util.Set;
import java.util.regex.Pattern;

/** What mail programs write around quoted and forwarded mail, in lower case. */
final class Phrases {
  static final Pattern WROTE =
      Pattern.compile(
          "(?<!\\p{L})(?:wrote|writes|schrieb|a écrit|escribió|escreveu|ha scritto|schreef"
              + "|geschreven|skrev|kirjoitti|napisał|pisze|napsal|napísal|írta|a scris|yazdı"
              + "|va escriure|έγραψε|написал|написав|пишет|пише|menulis|đã viết|כתב|كتب)"
              + "|写道|寫道|書きました|작성|เขียนว่า");

  /** Matches the start of a dated attribution. */
  static final Pattern OPENER =
      Pattern.compile("(?:on|at|le|am|el|em|il|op|den|på|dnia|w dniu|dne|pe|vào|pada|στις) |在|\\d");

  static final Pattern ORIGINAL_MESSAGE =
      Pattern.compile(
          "original (?:message|e?-?mail)|reply message|ursprüngliche"
              + " nachricht|originalnachricht|original-nachricht|message"
              + " d['’]origine|(?:message|mail) original|mensaje original|mensagem"
              + " original|messaggio originale|oorspronkelijk bericht|origineel"
              + " bericht|ursprungligt meddelande|oprindelig meddelelse|opprinnelig"
              + " melding|alkuperäinen viesti|(?:oryginalna wiadomość|wiadomość oryginalna)|původní"
              + " (?:zpráva|e-mail)|eredeti üzenet|orijinal mesaj|исходное"
              + " сообщение|原始邮件|原始郵件|元のメッセージ|원본 메시지");

  static final Pattern FORWARDED_MESSAGE =
      Pattern.compile(
          "(?:begin )?forwarded message|(?:anfang der )?weitergeleiteten? nachricht|(?:début du"
              + " )?message (?:transféré|réexpédié)|(?:inicio del )?mensaje reenviado|(?:início da"
              + " )?mensagem (?:re)?encaminhada|(?:inizio )?messaggio inoltrato|(?:begin"
              + " )?doorgestuurd bericht|vidarebefordrat (?:meddelande|brev|mejl)|videresendt"
              + " (?:meddelelse|melding|besked)|välitetty viesti|wiadomość przekazana"
              + " dalej|přeposlaná zpráva|(?:пересылаемое|пересланное|перенаправленное)"
              + " сообщение|转发的?邮件|轉寄的?郵件|転送メッセージ|전달된 메시지");

  static final Pattern FORWARD_SUBJECT =
      Pattern.compile(
          Mail.SUBJECT_TAGS
              + "\\[?(?:fwd?|wg|tr|rv|enc|i|doorst|vb|vl|pd|пересл|转发|轉寄|転送|전달) ?[:：]");

  /** Matches the start of the legal notice that a company's server appends. */
  static final Pattern DISCLAIMER =
      Pattern.compile(
          "\\W{0,5}(?:(?:confidentiality (?:notice|note)|disclaimer|legal notice) ?:|(?:this|the"
              + " (?:information|contents?) (?:contained )?(?:in|of)"
              + " this|diese|ce|este|questa|questo|dit)"
              + " (?:e-?mail|message|communication|nachricht|courriel|mensaje|correo|messaggio|bericht)\\b.{0,120}(?:confiden[tc]i[ae]l|privileged|intended"
              + " (?:only|solely)|vertraulich|riservat|vertrouwelijk))");

  /** Matches a line such as "Sent from my iPhone". */
  static final Pattern DEVICE_SIGNATURE =
      Pattern.compile(
          "(?:sent (?:from|via|with|using)|get|envoyé (?:de|depuis|à partir de)|enviado"
              + " (?:desde|do|de)|inviato da|verzonden (?:vanaf|met|vanuit)|verstuurd vanaf|sendt"
              + " fra|skickat från|lähetetty|wysłane z|odesláno z|отправлено (?:с|из)|gesendet"
              + " (?:von|mit)) (?:(?:my|a|the|mon|mi|meu|mijn|min|mojego|mého|моего|meinem)"
              + " )?(?:\\S++ ){0,2}?"
              + "(?:iphone|ipad|android|blackberry|galaxy|samsung|huawei|smartphone|phone|mobile"
              + "|outlook|(?:yahoo|proton|aol|windows|gmx) ?mail|mail (?:for|pour|para|per|voor)"
              + "|(?!whatsapp)\\p{L}{1,12}app)\\b(?: ?[\\p{L}\\d-]++){0,4}+\\.?"
              + "|von meinem (?:\\S++ ){1,4}gesendet\\.?|(?:发自我的|從我的).{1,20}|\\w{1,12}から送信");

  static final Set<String> FROM_LABELS =
      Set.of(
          "from",
          "von",
          "de",
          "da",
          "van",
          "fra",
          "från",
          "lähettäjä",
          "od",
          "feladó",
          "kimden",
          "de la",
          "από",
          "от",
          "от кого",
          "від",
          "发件人",
          "寄件者",
          "差出人",
          "送信者",
          "보낸 사람",
          "보낸사람",
          "מאת",
          "من");

  static final Set<String> SUBJECT_LABELS =
      Set.of(
          "subject",
          "betreff",
          "objet",
          "sujet",
          "asunto",
          "assunto",
          "oggetto",
          "onderwerp",
          "emne",
          "ämne",
          "aihe",
          "temat",
          "předmět",
          "tárgy",
          "konu",
          "subiect",
          "θέμα",
          "тема",
          "主题",
          "主旨",
          "件名",
          "제목",
          "נושא",
          "الموضوع");

  static final Set<String> SENT_LABELS =
      Set.of(
          "sent",
          "gesendet",
          "envoyé",
          "enviado",
          "enviado el",
          "enviada em",
          "inviato",
          "verzonden",
          "sendt",
          "skickat",
          "lähetetty",
          "wysłano",
          "odesláno",
          "отправлено",
          "发送时间",
          "送信日時",
          "보낸 날짜");

  private Phrases() {}
}
