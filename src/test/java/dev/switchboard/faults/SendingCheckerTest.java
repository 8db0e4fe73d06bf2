package dev.switchboard.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.faults.SendingChecker.Sent;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SendingCheckerTest {
  private static final Instant CALL = Instant.parse("2026-12-21T10:00:00Z");

  /** The first of two messages has the given fate, and the second is sent. */
  @ParameterizedTest
  @CsvSource({
    "whatsapp,sent,CALM,a b,-9,",
    "whatsapp,failed,ACCOUNT,b,-9,",
    "email,unknown,CUT,a b,-9,",
    "email,unknown,,b,1,",
    "email,sent,CALM,a a b,-9,twice",
    "email,sent,CALM,b a,-9,out of order",
    "email,sent,CALM,a b c,-9,invented",
    "email,sent,CALM,b,-9,unexplained",
    "email,queued,OUTAGE,b,-9,unexplained",
    "email,failed,ACCOUNT,b,-9,unexplained",
    "whatsapp,failed,OUTAGE,b,-9,unexplained",
    "whatsapp,failed,ACCOUNT,a b,-9,unexplained",
    "email,unknown,CALM,a b,-1,unexplained",
    "email,unknown,CALM,a b,9,unexplained"
  })
  void itFindsEachBreach(
      String channel, String status, Weather met, String delivered, int kill, String breach) {
    List<Sent> sent =
        List.of(
            new Sent("a", channel, 1, status, met, CALL),
            new Sent("b", channel, 2, "sent", Weather.CALM, CALL));

    assertThat(
            SendingChecker.violations(
                sent, List.of(delivered.split(" ")), List.of(CALL.plusSeconds(kill))))
        .map(violation -> violation.split(":", 2)[0])
        .isEqualTo(Stream.ofNullable(breach).toList());
  }
}
