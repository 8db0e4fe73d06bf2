package dev.switchboard.provider.whatsapp;

import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.SendingNumber.template;
import static dev.switchboard.harness.SendingNumber.text;
import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.SendingNumber;
import org.junit.jupiter.api.Test;

/** The profile's fields that shape what is sent to Meta. */
class WhatsAppProfileIT {
  @Test
  void templatesAndTheInteractionRequestAreInTheProfilesLanguage() {
    try (SendingNumber wa = SendingNumber.create("'default_language':'pt-BR'")) {
      wa.send(ANN, text("stashed"));
      wa.meta().await(1);
      wa.deliver(ANN, template("shipped"));
      wa.deliver(ANN, template("shipped").replace("}}", ",'language':'de'}}"));

      assertThat(wa.meta().messages())
          .extracting(message -> message.at("/template/language/code"))
          .containsExactly("pt_BR", "pt_BR", "de");
      String inWords = "{'phone_number_id':'1','default_language':'Portuguese'}";
      assertThat(HTTP.put(wa.number().profile(), inWords).expect(400).at("/detail"))
          .contains("default_language", "en_US");
    }
  }

  @Test
  void theMessagingAccountIsNamedOnlyIfTheProfileHasOne() {
    try (SendingNumber wa = SendingNumber.create("'messaging_account_id':'901'")) {
      assertThat(wa.deliver(ANN, template("a")).at("/messaging_account_id")).isEqualTo("901");

      wa.number().save(wa.meta().fields());
      assertThat(wa.deliver(ANN, template("b")).body().has("messaging_account_id")).isFalse();
    }
  }
}
