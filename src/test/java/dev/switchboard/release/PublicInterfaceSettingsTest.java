package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PublicInterfaceSettingsTest {
  @ConfigMapping(prefix = "example")
  public interface Mapped {
    String apiKey();

    Optional<String> stubUrl();

    Delivery delivery();

    interface Delivery {
      @WithDefault("32")
      int callsPerUrl();

      @WithDefault("1s,5s")
      List<String> retryWaits();
    }
  }

  @Test
  void findsTheSettingsAndDefaultsOfAConfigMapping() {
    assertThat(
            PublicInterfaceSettings.declaredBy(new ClassFileImporter().importClass(Mapped.class)))
        .isEqualTo(
            Map.of(
                "EXAMPLE_API_KEY", "",
                "EXAMPLE_STUB_URL", "",
                "EXAMPLE_DELIVERY_CALLS_PER_URL", "32",
                "EXAMPLE_DELIVERY_RETRY_WAITS", "1s,5s"));
  }
}
