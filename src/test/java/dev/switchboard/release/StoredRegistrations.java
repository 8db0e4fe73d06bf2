package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.harness.Http;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Registrations that run an action or copy to a topic, a one-shot, and the turns of a pool. */
final class StoredRegistrations implements Stored {
  @Override
  public void write(Site site) {
    BusCalls.register(
        site, "once", "cbh", "approvals.#.given", "'on_trigger_method':'remove'," + action("ONCE"));
    BusCalls.register(site, "topic", "evt", "orders.*", "'trigger_topic':{'name':'paid.orders'}");
    BusCalls.register(site, "first worker", "rra", "jobs.#", action("FIRST"));
    BusCalls.register(site, "second worker", "rra", "jobs.#", action("SECOND"));
    BusCalls.emit(site, "rra", "jobs.1", "before");
    Stream.of("once", "topic", "first worker").map(BusCalls::registration).forEach(site::remember);

    // These fire on a message, so that its evidence lists every kind of firing.
    String watched = "stubber.systems.notifications.whatsapp.incoming.shop.stubsession.WATCHED";
    site.whatsApp.stubSession("27820000040", "WATCHED");
    BusCalls.register(
        site, "used up", "evt", watched, "'on_trigger_method':'remove'," + action("WATCHER"));
    BusCalls.register(site, "copy", "evt", watched, "'trigger_topic':{'name':'watched'}");
    BusCalls.register(site, "hook", "evt", watched, StoredDeliveries.webhook(site, "/watched"));
    Http.Answer entry = site.receiveWhatsApp(Site.text("27820000040", "Watched"));
    StoredDeliveries.await(site, "hook", "delivered");
    site.remember(entry);
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    return List.of(
        dynamicTest(
            "a one-shot fires once, with its template",
            () -> {
              BusCalls.emit(site, "cbh", "approvals.17.given", "first");
              BusCalls.emit(site, "cbh", "approvals.17.given", "second");
              assertThat(BusCalls.actionsFor(site, "ONCE")).containsExactly("run: Got first");
            }),
        dynamicTest(
            "a registration still copies events to its topic",
            () -> {
              BusCalls.emit(site, "evt", "orders.1042.paid", "copied");
              assertThat(
                      site.kafka.settled(
                          record -> record.topic().equals("heimdall.sub.paid.orders")))
                  .extracting(record -> record.at("/data/word"))
                  .contains("copied");
            }),
        dynamicTest(
            "a pool goes on with whoever is next",
            () -> {
              BusCalls.emit(site, "rra", "jobs.2", "after");
              assertThat(BusCalls.actionsFor(site, "SECOND")).containsExactly("run: Got after");
            }));
  }

  private static String action(String stubref) {
    return "'trigger_stubaction':{'stubref':'"
        + stubref
        + "','action_name':'run','message':'Got {{data.word}}'}";
  }
}
