package dev.switchboard.harness;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Stream;

/** A WhatsApp profile that sends to its own stand-in. Fields are single-quoted JSON members. */
public record SendingNumber(WhatsAppNumber number, MetaMessages meta) implements AutoCloseable {
  public static final String ANN = "27820000001";
  public static final String BOB = "27820000002";

  public static SendingNumber create(String... fields) {
    MetaMessages meta = new MetaMessages();
    return new SendingNumber(
        WhatsAppNumber.create(
            Stream.concat(Stream.of(meta.fields()), Stream.of(fields)).toArray(String[]::new)),
        meta);
  }

  public static String text(String body) {
    return "'message_type':'text','params':{'text':{'body':'" + body + "'}}";
  }

  public static String template(String name) {
    return "'message_type':'template','params':{'template':{'whatsapp_template_name':'"
        + name
        + "'}}";
  }

  /** Receives a message from each of these people, which opens their reply windows. */
  public SendingNumber withOpenWindows(String... people) {
    number.receive(Stream.of(people).map(person -> Meta.text(person, "Hi")).toArray(String[]::new));
    return this;
  }

  public String request(String to, String fields, String... outer) {
    return Notified.request(
        "meta_whatsapp", to, "'whatsapp_profile_name':'" + number.name() + "'," + fields, outer);
  }

  public Notified send(String to, String fields, String... outer) {
    return Notified.send(number.http(), request(to, fields, outer));
  }

  /** Sends a notification, and returns its last message at Meta. */
  public MetaMessages.Message deliver(String to, String fields, String... outer) {
    String id = send(to, fields, outer).await("accepted").at("/provider_message_id");
    return meta.messages().stream()
        .filter(message -> message.id().equals(id))
        .findFirst()
        .orElseThrow();
  }

  public void report(String... statuses) {
    number.postValue(Meta.list("statuses", statuses)).expectReceipt(statuses.length, 0, 0);
  }

  public JsonNode conversation(String peer) {
    return number.http().get(number.conversation(peer)).expect(200).json();
  }

  public List<String> sentTexts() {
    return meta.messages().stream().map(MetaMessages.Message::textOrTemplate).toList();
  }

  /** Each action as "stub: message". */
  public List<String> actions() {
    return number.actions().stream()
        .map(action -> action.at("/stubref") + ": " + action.at("/message"))
        .toList();
  }

  /** Deletes the profile first, so that the node does not call the closed port. */
  @Override
  public void close() {
    number.http().delete(number.profile()).expect(204);
    meta.close();
  }
}
