package dev.switchboard.bus;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.platform.config.SwitchboardConfig;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.stream.Stream;

/** Names Switchboard's Kafka topics. */
@Singleton
public record Topics(String prefix) {
  @Inject
  Topics(SwitchboardConfig config) {
    this(config.topicPrefix());
  }

  public String of(Mechanism mechanism) {
    return prefix + "." + mechanism.label();
  }

  public List<String> ofMechanisms() {
    return Stream.of(Mechanism.values()).map(this::of).toList();
  }

  public String actions() {
    return prefix + ".actions";
  }

  public String subscription(String name) {
    return prefix + ".sub." + name;
  }

  /** Returns the topics that exist without any registration. */
  public List<String> standard() {
    return Stream.concat(ofMechanisms().stream(), Stream.of(actions())).toList();
  }
}
