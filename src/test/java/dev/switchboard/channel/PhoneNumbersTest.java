package dev.switchboard.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class PhoneNumbersTest {
  @Test
  void readsANumberHoweverItIsWritten() {
    for (String typed :
        List.of("+27 82 000 0001", "0027-82-000-0001", "+27 (0)82 000.0001", "＋２７820000001")) {
      assertThat(PhoneNumbers.digits(typed)).as(typed).contains("27820000001");
    }
  }

  @Test
  void leavesOtherIdsToTheProvider() {
    assertThat(PhoneNumbers.digits("SUPPORT")).isEmpty();
  }

  @Test
  void saysWhatIsWrongWithAFaultyNumber() {
    assertThatThrownBy(() -> PhoneNumbers.digits("082 000 0001"))
        .hasMessageContaining("country code");
    assertThatThrownBy(() -> PhoneNumbers.digits("+27 82 x")).hasMessageContaining("only digits");
  }
}
