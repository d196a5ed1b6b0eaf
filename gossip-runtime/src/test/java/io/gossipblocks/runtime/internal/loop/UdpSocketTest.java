package io.gossipblocks.runtime.internal.loop;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Only dead neighbours fill a send buffer, and those need root: see dead-neighbours. */
@EnabledOnOs(OS.LINUX)
class UdpSocketTest {
  private final Semaphore arrivals = new Semaphore(0);

  private UdpSocket open(InetSocketAddress address) {
    return UdpSocket.open(address, SharedReactor.DEFAULT, (bytes, from) -> arrivals.release());
  }

  @Test
  void sparesShareThePortAreReadAndGiveItBack() throws Exception {
    InetAddress loopback = InetAddress.getByName("127.0.0.1");
    UdpSocket socket = open(new InetSocketAddress(loopback, 0));
    InetSocketAddress address = socket.localAddress();
    try {
      DatagramChannel spare = socket.spareFor(loopback);
      assertThat(spare.getLocalAddress()).isEqualTo(address);
      assertThat(socket.spareFor(InetAddress.getByName("127.0.0.2"))).isNotSameAs(spare);
      for (int i = 0; i < 40; i++) {
        try (DatagramSocket sender = new DatagramSocket(0, loopback)) {
          sender.send(new DatagramPacket(new byte[1], 1, address));
        }
      }
      assertThat(arrivals.tryAcquire(40, 60, SECONDS)).isTrue();
      assertThatThrownBy(() -> open(address)).isInstanceOf(UncheckedIOException.class);
    } finally {
      socket.close();
    }
    open(address).close();
  }
}
