package io.gossipblocks.netty;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.gossipblocks.api.Transport;
import io.gossipblocks.testkit.TransportContract;
import java.net.InetAddress;
import java.net.NetworkInterface;
import org.junit.jupiter.api.Nested;

class TcpContractTest {
  @Nested
  class OverIpv4 extends TransportContract {
    @Override
    protected Transport newTransport() {
      return TcpTransport.bind("127.0.0.1:0");
    }
  }

  @Nested
  class OverIpv6 extends TransportContract {
    @Override
    protected Transport newTransport() throws Exception {
      assumeTrue(NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null);
      return TcpTransport.bind("[::1]:0");
    }
  }
}
