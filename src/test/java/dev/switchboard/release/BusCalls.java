package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.UUID;

/** Calls on the bus. Registrations have names, from which their uuids follow. */
final class BusCalls {
  private BusCalls() {}

  static String uuid(String name) {
    return UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
  }

  static String registration(String name) {
    return "/registrations/" + uuid(name);
  }

  static void register(Site site, String name, String mechanism, String pattern, String members) {
    site.http
        .put(
            registration(name),
            "{'registration_name':'%s','events':{'it':{'mechanism':'%s','path':'%s','timeout_seconds':86400}},%s}"
                .formatted(name, mechanism, pattern, members))
        .expect(201);
  }

  /** The word is the event's data, by which a test knows it again. */
  static String event(String mechanism, String path, String word) {
    return "{'mechanism':'%s','path':'%s','data':{'word':'%s'}}".formatted(mechanism, path, word);
  }

  static void emit(Site site, String mechanism, String path, String word) {
    site.http.post("/emit", event(mechanism, path, word)).expect(202);
  }

  /** The messages of the actions that a stub was sent. */
  static List<String> actionsFor(Site site, String stubref) {
    return site
        .kafka
        .settled(record -> record.isAction() && record.at("/stubref").equals(stubref))
        .stream()
        .map(record -> record.at("/action_name") + ": " + record.at("/message"))
        .toList();
  }
}
