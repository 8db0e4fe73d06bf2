package dev.switchboard.baseline;

import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.bus.outbox.PublishReceipts;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.inbound.log.explanation.EvidenceWriter;
import dev.switchboard.platform.database.Sql;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Alternative;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lets the benchmark switch off, in a running node, what is kept for explanations. */
@Singleton
final class Forgetting {
  private static volatile boolean kept = true;

  static void install(@Observes Router router) {
    router.put("/api/v1/explanations/:kept").handler(Forgetting::set);
  }

  private static void set(RoutingContext context) {
    kept = Boolean.parseBoolean(context.pathParam("kept"));
    context.response().setStatusCode(204).end();
  }

  @Singleton
  @Alternative
  @Priority(1)
  static final class OfEvidence extends EvidenceWriter {
    @Override
    public @Nullable String write(
        @Nullable RoutingEvidence evidence, List<FiredRegistration> fired) {
      return kept ? super.write(evidence, fired) : null;
    }
  }

  @Singleton
  @Alternative
  @Priority(1)
  static final class OfReceipts extends PublishReceipts {
    @Override
    public void store(Sql sql, String topic, List<PublishReceipts.Receipt> entries) {
      if (kept) {
        super.store(sql, topic, entries);
      }
    }
  }
}
