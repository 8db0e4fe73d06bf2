package dev.switchboard.app;

import dev.switchboard.files.FileLinks;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.config.SwitchboardConfig;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;

/** Creates the interpolator. It is wired here because its package must not depend on the files. */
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
