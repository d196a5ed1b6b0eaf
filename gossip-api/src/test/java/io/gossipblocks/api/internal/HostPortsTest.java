package io.gossipblocks.api.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.gossipblocks.api.Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HostPortsTest {
  @Test
  void numericAddressesKeepTheirShortestSpelling() {
    for (String text :
        List.of(
            "127.0.0.1:1", "[::1]:7946", "[fd00::]:2", "[1::2:0:0:3:4]:3", "[1:0:2:3:4:5:6:7]:4")) {
      assertThat(HostPorts.toAddress(HostPorts.toSocket(Address.of(text)))).hasToString(text);
    }
  }

  @Test
  void anAddressFromAPeerIsNeverLookedUpAndNamesOneHost() {
    assertThat(
            List.of(
                "localhost:1", "1.2.3:4", "1.2.3.4.:5", "0.0.0.0:1", "224.0.0.1:1", "[:]:1", "x"))
        .allMatch(text -> HostPorts.toSocket(Address.of(text)) == null);
  }

  @Test
  void aMisspeltAddressIsShownTheRightForm() {
    for (String text : List.of("localhost", "::1:7946", "a:65536", "a:-1", "udp://a:1", "a :1")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> HostPorts.parse("a seed", text))
          .withMessageContainingAll("a seed must be HOST:PORT", text);
    }
  }

  @Test
  void aWildcardAdvertisesTheOnlyOutwardAddressOrAsksForOne() {
    assertThat(choose("127.0.0.1", "192.0.2.1", "169.254.0.1", "[2001:db8::1]"))
        .isEqualTo(ip("192.0.2.1"));
    assertThat(choose("127.0.0.1", "[::1]")).isEqualTo(ip("127.0.0.1"));
    assertThatIllegalStateException()
        .isThrownBy(() -> choose("192.0.2.1", "192.0.2.2"))
        .withMessageContainingAll("192.0.2.1", "192.0.2.2", "advertise");
  }

  @Test
  void theWantedAddressWinsUnlessItIsAWildcard() {
    InetSocketAddress bound = new InetSocketAddress(ip("0.0.0.0"), 7946);

    assertThat(HostPorts.advertised(bound, HostPorts.parse("it", "127.0.0.2:0")))
        .hasToString("127.0.0.2:7946");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HostPorts.advertised(bound, HostPorts.parse("it", "0.0.0.0:1")))
        .withMessageContaining("wildcard");
  }

  private static InetAddress choose(String... machine) {
    return HostPorts.chooseForWildcard(
        ip("0.0.0.0"), Stream.of(machine).map(HostPortsTest::ip).toList());
  }

  private static InetAddress ip(String literal) {
    return new InetSocketAddress(literal, 0).getAddress();
  }
}
