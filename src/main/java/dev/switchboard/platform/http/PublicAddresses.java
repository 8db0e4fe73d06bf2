package dev.switchboard.platform.http;

import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hc.client5.http.SystemDefaultDnsResolver;

/** Decides whether an address is public, by IANA's registries of special-purpose addresses. */
public final class PublicAddresses {
  private static final List<Block> SPECIAL =
      Stream.of(
              "0.0.0.0/8",
              "10.0.0.0/8",
              "100.64.0.0/10",
              "127.0.0.0/8",
              "169.254.0.0/16",
              "172.16.0.0/12",
              "192.0.0.0/24",
              "192.0.2.0/24",
              "192.88.99.0/24",
              "192.168.0.0/16",
              "198.18.0.0/15",
              "198.51.100.0/24",
              "203.0.113.0/24",
              "224.0.0.0/3",
              "2001::/23",
              "2001:db8::/32",
              "3fff::/20")
          .map(Block::of)
          .toList();
  private static final Block GLOBAL_IPV6 = Block.of("2000::/3");
  private static final Block SIX_TO_FOUR = Block.of("2002::/16");
  private static final Block NAT64 = Block.of("64:ff9b::/96");
  private static final Block MAPPED = new Block(16, BigInteger.valueOf(0xFFFF), 32);

  private PublicAddresses() {}

  static boolean contains(InetAddress address) {
    return contains(address.getAddress());
  }

  /** An IPv6 address that embeds an IPv4 address is judged by the embedded address. */
  public static boolean contains(byte[] address) {
    if (MAPPED.contains(address) || NAT64.contains(address)) {
      return contains(Arrays.copyOfRange(address, 12, 16));
    }
    if (SIX_TO_FOUR.contains(address)) {
      return contains(Arrays.copyOfRange(address, 2, 6));
    }
    return (address.length == 4 || GLOBAL_IPV6.contains(address))
        && SPECIAL.stream().noneMatch(block -> block.contains(address));
  }

  static final class NotPublicException extends UnknownHostException {}

  /**
   * The client connects to exactly the addresses that this resolver returns, so a second answer
   * from DNS cannot lead it elsewhere.
   */
  static final class Resolver extends SystemDefaultDnsResolver {
    @Override
    public InetAddress[] resolve(String host) throws UnknownHostException {
      InetAddress[] addresses = super.resolve(host);
      if (!Stream.of(addresses).allMatch(PublicAddresses::contains)) {
        throw new NotPublicException();
      }
      return addresses;
    }
  }

  private record Block(int length, BigInteger network, int hostBits) {
    static Block of(String notation) {
      int slash = notation.indexOf('/');
      byte[] first = NetUtil.createByteArrayFromIpAddressString(notation.substring(0, slash));
      int hostBits = first.length * 8 - Integer.parseInt(notation.substring(slash + 1));
      return new Block(first.length, new BigInteger(1, first).shiftRight(hostBits), hostBits);
    }

    boolean contains(byte[] address) {
      return address.length == length
          && new BigInteger(1, address).shiftRight(hostBits).equals(network);
    }
  }
}
