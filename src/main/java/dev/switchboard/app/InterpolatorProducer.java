package dev.switchboard.app;

import dev.switchboard.files.FileLinks;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.config.SwitchboardConfig;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;

/** Makes the service's one interpolator. Here, so that the bus need not know the file store. */
final class InterpolatorProducer {
  private InterpolatorProducer() {}

  @Produces
  @Singleton
  static Interpolator configured(FileLinks links, SwitchboardConfig config) {
    return new Interpolator(
        config.limits().interpolatedResult().asLongValue(),
        config.stubUrl().orElse(null),
        fileuuid ->
            links.linkTo(
                RequestParameters.uuid(fileuuid).orElseThrow(IllegalArgumentException::new)));
  }
}
