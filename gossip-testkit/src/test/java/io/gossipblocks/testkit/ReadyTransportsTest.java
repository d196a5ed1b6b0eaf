package io.gossipblocks.testkit;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.gossipblocks.api.Transport;
import io.gossipblocks.runtime.InMemoryNetwork;
import io.gossipblocks.runtime.UdpTransport;
import java.net.InetAddress;
import java.net.NetworkInterface;
import org.junit.jupiter.api.Nested;

class ReadyTransportsTest {
  @Nested
  class UdpOverIpv4 extends TransportContract {
    @Override
    protected Transport newTransport() {
      return UdpTransport.bind("127.0.0.1:0");
    }
  }

  @Nested
  class UdpOverIpv6 extends TransportContract {
    @Override
    protected Transport newTransport() throws Exception {
      assumeTrue(NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null);
      return UdpTransport.bind("[::1]:0");
    }
  }

  @Nested
  class InMemory extends TransportContract {
    private final InMemoryNetwork network = InMemoryNetwork.create();

    @Override
    protected Transport newTransport() {
      return network.transport();
    }
  }
}
