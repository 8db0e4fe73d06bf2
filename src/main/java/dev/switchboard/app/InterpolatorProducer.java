package dev.switchboard.app;

import dev.switchboard.files.FileLinks;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.platform.api.RequestParameters;
import io.quarkus.runtime.configuration.MemorySize;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.Optional;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Makes the service's one interpolator. Here, so that the bus need not know the file store. */
final class InterpolatorProducer {
  private InterpolatorProducer() {}

  @Produces
  @Singleton
  static Interpolator configured(
      FileLinks links,
      @ConfigProperty(name = "switchboard.limits.interpolated-result") MemorySize limit,
      @ConfigProperty(name = "switchboard.stub-url") Optional<String> stubUrl) {
    return new Interpolator(
        limit.asLongValue(),
        stubUrl.orElse(null),
        fileuuid ->
            links.linkTo(
                RequestParameters.uuid(fileuuid).orElseThrow(IllegalArgumentException::new)));
  }
}
