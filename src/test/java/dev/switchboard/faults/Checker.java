package dev.switchboard.faults;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.faults.History.Accepted;
import dev.switchboard.faults.History.Promise;
import dev.switchboard.faults.History.Send;
import dev.switchboard.harness.Published;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Checks a history against the guarantees. It knows nothing of the faults that were injected. */
final class Checker {
  enum Breach {
    /** A message was accepted but its event or action is missing, or a notification vanished. */
    LOST,
    /** A message was published under two ids, or sent to the provider twice. */
    DOUBLED,
    /** A repeat differs from the first record with its id. */
    CHANGED,
    /** A record was published for a message that no client sent. */
    INVENTED,
    OUT_OF_ORDER,
    /** A conversation's sequence is not 1, 2, 3 and so on. */
    MISNUMBERED,
    MISROUTED,
    USED_TWICE,
    UNUSED
  }

  record Violation(Breach breach, String detail) {}

  /** Repeats are allowed, and only counted. */
  record Verdict(List<Violation> violations, int repeats) {
    long count(Breach breach) {
      return violations.stream().filter(violation -> violation.breach() == breach).count();
    }
  }

  private final History history;
  private final Map<String, Accepted> accepted;
  private final Map<String, Promise> promises;
  private final List<Violation> violations = new ArrayList<>();
  private final Map<String, Published> events = new LinkedHashMap<>();
  private final Map<String, Published> actions = new LinkedHashMap<>();
  private final Map<String, List<String>> usesByStub = new HashMap<>();
  private final Set<String> statuses = new HashSet<>();

  private Checker(History history) {
    this.history = history;
    accepted = history.accepted().stream().collect(Collectors.toMap(Accepted::token, one -> one));
    promises = history.promises().stream().collect(Collectors.toMap(Promise::stubref, one -> one));
  }

  static Verdict check(History history) {
    Checker checker = new Checker(history);
    List<Published> firsts = checker.firstAppearances();
    firsts.forEach(checker::file);
    history.accepted().forEach(checker::checkArrival);
    checker.checkOrderOnTopics(checker.events.values());
    checker.checkOrderOnTopics(checker.actions.values());
    checker.checkSequences();
    history.promises().forEach(checker::checkUse);
    checker.checkSends();
    return new Verdict(checker.violations, history.records().size() - firsts.size());
  }

  private List<Published> firstAppearances() {
    Map<String, Published> firsts = new LinkedHashMap<>();
    for (Published record : history.records()) {
      Published first = firsts.computeIfAbsent(record.at("/id"), id -> record);
      require(
          first.atOffset(record.offset()).equals(record)
              && record.at("/id").equals(record.headers().get("ce_id")),
          Breach.CHANGED,
          record.at("/id"));
    }
    return List.copyOf(firsts.values());
  }

  private void file(Published record) {
    if (record.has("/status")) {
      String status = record.at("/status/notification_id") + " " + record.at("/status/value");
      require(statuses.add(status), Breach.DOUBLED, status);
    } else if (record.has("/data/heimdall")) {
      use(record.at("/stubref"), token(record.value().at("/data/heimdall")));
    } else if (!accepted.containsKey(token(record.value()))) {
      require(false, Breach.INVENTED, record.value());
    } else {
      String token = token(record.value());
      require(
          (record.isAction() ? actions : events).putIfAbsent(token, record) == null,
          Breach.DOUBLED,
          token);
      if (!record.isAction() && record.kind().equals("nextreply")) {
        use(record.at("/route/stubref"), token);
      }
    }
  }

  private void use(String stubref, String token) {
    require(promises.containsKey(stubref), Breach.MISROUTED, token + " went to " + stubref);
    usesByStub.computeIfAbsent(stubref, stub -> new ArrayList<>()).add(token);
  }

  private void checkArrival(Accepted message) {
    Published event = events.get(message.token());
    if (!require(event != null, Breach.LOST, "the event of " + message)) {
      return;
    }
    String routedTo = event.at("/route/stubref");
    Promise promise = promises.get(routedTo);
    require(
        promise == null
            ? routedTo.equals(requireNonNullElse(message.stubref(), ""))
            : promise.conversation().equals(message.conversation()),
        Breach.MISROUTED,
        message + " went to " + routedTo);
    Published action = actions.get(message.token());
    if (action == null) {
      require(routedTo.isEmpty(), Breach.LOST, "the action of " + message);
    } else {
      require(
          action.key().equals(routedTo)
              && action.at("/stubref").equals(routedTo)
              && action.message().equals(event.message()),
          Breach.MISROUTED,
          "the action of " + message);
    }
  }

  private void checkOrderOnTopics(Collection<Published> records) {
    for (List<Published> line :
        grouped(
            records,
            record ->
                record.topic() + " " + record.key() + " " + messageOf(record).conversation())) {
      for (int i = 1; i < line.size(); i++) {
        require(
            line.get(i).partition() == line.get(0).partition()
                && line.get(i).sequence() >= line.get(i - 1).sequence(),
            Breach.OUT_OF_ORDER,
            messageOf(line.get(i)) + " on " + line.get(i).topic());
      }
      checkAgainstTheClock(line);
    }
  }

  private void checkSequences() {
    List<Published> numbered =
        events.values().stream()
            .filter(event -> event.has("/message"))
            .sorted(Comparator.comparing(Published::sequence))
            .toList();
    for (List<Published> conversation :
        grouped(numbered, event -> messageOf(event).conversation())) {
      for (int i = 0; i < conversation.size(); i++) {
        Published event = conversation.get(i);
        if (!require(
            event.sequence() == i + 1 && event.key().equals(conversation.get(0).key()),
            Breach.MISNUMBERED,
            messageOf(event) + " is number " + event.sequence())) {
          break;
        }
      }
      checkAgainstTheClock(conversation);
    }
  }

  /**
   * A message that was acknowledged before another was first posted must be published before it.
   */
  private void checkAgainstTheClock(List<Published> records) {
    long latestStart = Long.MIN_VALUE;
    for (Published record : records) {
      Accepted message = messageOf(record);
      require(message.answeredAt() >= latestStart, Breach.OUT_OF_ORDER, message + " was overtaken");
      latestStart = Math.max(latestStart, message.sentAt());
    }
  }

  private void checkUse(Promise promise) {
    List<String> uses = usesByStub.getOrDefault(promise.stubref(), List.of());
    require(uses.size() <= 1, Breach.USED_TWICE, promise + " by " + uses);
    require(
        !promise.confirmed()
            || (promise.kind() == Promise.Kind.NEXTREPLY
                ? tookTheNextReply(promise)
                : !Collections.disjoint(uses, promise.forTokens())),
        Breach.UNUSED,
        promise);
  }

  /**
   * The next message must use this nextreply, unless an earlier attempt arrived late and replaced
   * it.
   */
  private boolean tookTheNextReply(Promise promise) {
    return promise.forTokens().stream()
        .map(events::get)
        .filter(Objects::nonNull)
        .min(Comparator.comparing(Published::sequence))
        .map(first -> promises.get(first.at("/route/stubref")))
        .filter(used -> used.equals(promise) || !used.confirmed())
        .isPresent();
  }

  private void checkSends() {
    List<String> calls = history.providerCalls();
    Map<String, Integer> lastCall = new HashMap<>();
    for (Send send : history.sends()) {
      int call = calls.indexOf(send.token());
      boolean unknown = statuses.contains(send.id() + " unknown");
      require(call == calls.lastIndexOf(send.token()), Breach.DOUBLED, send);
      require(unknown || (call >= 0 && statuses.contains(send.id() + " sent")), Breach.LOST, send);
      if (call >= 0 && !unknown) {
        require(
            call > requireNonNullElse(lastCall.put(send.conversation(), call), -1),
            Breach.OUT_OF_ORDER,
            send);
      }
    }
  }

  private Accepted messageOf(Published record) {
    return accepted.get(token(record.value()));
  }

  private static String token(JsonNode record) {
    String text =
        record
            .path(record.has("inbound") ? "inbound" : record.has("message") ? "message" : "data")
            .path("text")
            .asText();
    return text.substring(text.lastIndexOf(' ') + 1);
  }

  private static Collection<List<Published>> grouped(
      Collection<Published> records, Function<Published, String> by) {
    return records.stream().collect(Collectors.groupingBy(by)).values();
  }

  private boolean require(boolean holds, Breach breach, Object detail) {
    if (!holds) {
      violations.add(new Violation(breach, detail.toString()));
    }
    return holds;
  }
}
