package dev.switchboard.app.demo;

/** A button tap reaches a stub through a registration. */
final class BusScenes {
  private static final String REGISTRATION = "de300000-0000-4000-8000-000000000017";

  private final DemoClient stage;

  BusScenes(DemoClient stage) {
    this.stage = stage;
  }

  void play() {
    String question = "approval-17";
    stage.heading("whatsapp", "The bus");
    stage.scene("The order registers for one answer to its question, and the customer taps Yes");
    stage.api(
        "PUT",
        "/registrations/" + REGISTRATION,
        """
        {"registration_name": "demo approval", "on_trigger_method": "remove",
         "events": {"tap": {"mechanism": "cbh", "timeout_seconds": 3600, "path": "%s.#.incoming.#.specificreplyuuid.%s"}},
         "trigger_stubaction": {"stubref": "%s", "action_name": "{{message.choice.id}}",
           "message": "{{message.from_name}} said {{message.text}}"}}
        """
            .formatted(stage.pathRoot(), question, WhatsAppScenes.ORDER));
    WhatsAppScenes customer = new WhatsAppScenes(stage);
    String asked = customer.askWithButton("Approve the quote?", question);
    customer.tapYes(asked);
    stage.show(3);

    stage.scene("A second tap is published, but the registration is used up");
    customer.tapYes(asked);
    stage.show(2);
  }
}
