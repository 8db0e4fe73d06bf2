package dev.switchboard.channel.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class EveryProviderConformsTest {
  @ParameterizedTest
  @MethodSource("dev.switchboard.channel.conformance.Providers#names")
  void theProviderHasAConformanceClassForItsOwnChannel(String provider) throws Exception {
    try (ChannelFixture fixture = Providers.fixtureOf(provider)) {
      assertThat(fixture.channel()).isEqualTo(provider);
    }
  }

  @Test
  void aProviderWithoutOneFails() {
    assertThatThrownBy(() -> Providers.fixtureOf("pigeon")).hasMessageContaining("ConformanceIT");
  }
}
