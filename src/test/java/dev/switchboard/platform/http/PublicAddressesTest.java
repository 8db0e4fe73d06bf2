package dev.switchboard.platform.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.NetUtil;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Judges bytes only: nothing here resolves a name or opens a socket. */
class PublicAddressesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.0.0.0",
        "127.0.0.1",
        "127.255.255.254",
        "10.1.2.3",
        "172.16.0.0",
        "172.31.255.255",
        "192.168.1.1",
        "169.254.0.7",
        "100.64.0.1",
        "198.19.0.1",
        "224.0.0.1",
        "255.255.255.255",
        "::",
        "::1",
        "fe80::1",
        "fc00::1",
        "fd12::1",
        "fec0::1",
        "ff02::1",
        "::ffff:127.0.0.1",
        "::ffff:a00:1",
        "::7f00:1",
        "64:ff9b::a00:1",
        "64:ff9b:1::1",
        "2002:c0a8:101::1",
        "2001::1"
      })
  void refuses(String address) {
    assertThat(PublicAddresses.contains(NetUtil.createByteArrayFromIpAddressString(address)))
        .isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "11.0.0.0",
        "172.15.255.255",
        "172.32.0.0",
        "100.128.0.0",
        "169.255.0.1",
        "223.255.255.255",
        "2a00::1",
        "2001:200::1",
        "::ffff:11.0.0.1",
        "64:ff9b::b00:1",
        "2002:b00:1::1"
      })
  void allows(String address) {
    assertThat(PublicAddresses.contains(NetUtil.createByteArrayFromIpAddressString(address)))
        .isTrue();
  }
}
