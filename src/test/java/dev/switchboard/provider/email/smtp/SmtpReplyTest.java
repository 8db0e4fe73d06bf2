package dev.switchboard.provider.email.smtp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.channel.send.Fault;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SmtpReplyTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          CONTENT   | 550-5.4.5 Daily user sending limit exceeded. 550 5.4.5 See the help | ACCOUNT
          RECIPIENT | 550 5.4.5 Limit reached | ACCOUNT
          CONTENT   | 554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException | ACCOUNT
          CONTENT   | 554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException | ACCOUNT
          CONTENT   | 550 5.2.253 Sender throttled due to continuous invalid license errors. | ACCOUNT
          CONTENT   | 454 Throttling failure: Daily message quota exceeded. | ACCOUNT
          RECIPIENT | 553 5.7.1 <help@shop.example>: Sender address rejected: not owned | ACCOUNT
          RECIPIENT | 530 5.7.0 Authentication required | ACCOUNT
          RECIPIENT | 554 5.7.1 <unknown[192.0.2.1]>: Client host rejected: Access denied | ACCOUNT
          CONTENT   | 554 Message rejected: Sending paused for this account. | ACCOUNT
          RECIPIENT | 554 5.7.1 <ann@example.com>: Relay access denied | RECIPIENT
          SENDER    | 550 Not yours | ACCOUNT
          CONTENT   | 454 Throttling failure: Maximum sending rate exceeded. | RATE
          CONTENT   | 432 4.3.2 Concurrent connections limit exceeded. | RATE
          RECIPIENT | 421 4.7.0 Try again later | PROVIDER
          SENDER    | 451 4.3.0 Local error | PROVIDER
          RECIPIENT | 451 4.7.1 Greylisted | RECIPIENT_FOR_NOW
          RECIPIENT | 452 4.2.2 The account that you tried to reach is over quota | RECIPIENT_FOR_NOW
          RECIPIENT | 554 5.2.2 Mailbox full | RECIPIENT
          RECIPIENT | 550 5.2.1 The user has reached their daily receiving limit | RECIPIENT
          RECIPIENT | 550 5.4.51 No route | RECIPIENT
          CONTENT   | 552 5.3.4 The message is over the sending limit of 25 MB | MESSAGE
          SENDER    | 552 5.3.4 Too large | MESSAGE
          CONTENT   | 554 5.7.1 Spam | MESSAGE
          """)
  void eachReplyHasItsFault(SmtpReply.Step step, String text, Fault fault) {
    int code = Integer.parseInt(text.substring(0, 3));
    assertThat(new SmtpReply(step, code, text, null).fault()).isEqualTo(fault);
  }
}
