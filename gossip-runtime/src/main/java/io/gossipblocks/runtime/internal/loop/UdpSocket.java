package io.gossipblocks.runtime.internal.loop;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import io.gossipblocks.api.internal.HostPorts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A non-blocking datagram socket that a reactor reads. */
public final class UdpSocket {
  /** Asked of the kernel, which may grant less. It takes the burst of a split message. */
  private static final int BUFFER_BYTES = 4 << 20;

  private static final int READS_PER_TURN = 64;
  private static final int CACHED_ADDRESSES = 64;

  /** Larger than any datagram of ours, and shared by the sockets of a reactor. */
  private static final ThreadLocal<ByteBuffer> READ_BUFFER =
      ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(2048));

  private record Spelling(Address address, InetSocketAddress socket) {}

  private final DatagramChannel channel;
  private final InetSocketAddress localAddress;
  private final SharedReactor shared;
  private final Reactor reactor;
  private final Transport.Receiver receiver;

  // Parsing and printing an address costs as much as handling a small message.
  private final @Nullable Spelling[] targets = new Spelling[CACHED_ADDRESSES];
  private final @Nullable Spelling[] sources = new Spelling[CACHED_ADDRESSES];

  private UdpSocket(DatagramChannel channel, SharedReactor shared, Transport.Receiver receiver)
      throws IOException {
    this.channel = channel;
    this.localAddress = (InetSocketAddress) channel.getLocalAddress();
    this.shared = shared;
    this.receiver = receiver;
    this.reactor = shared.acquire();
  }

  /** Binds a socket and starts to read it. */
  public static UdpSocket open(
      InetSocketAddress address, SharedReactor shared, Transport.Receiver receiver) {
    boolean ipv4 = address.getAddress() instanceof Inet4Address;
    try {
      DatagramChannel channel =
          DatagramChannel.open(ipv4 ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6);
      try {
        channel.setOption(StandardSocketOptions.SO_RCVBUF, BUFFER_BYTES);
        channel.setOption(StandardSocketOptions.SO_SNDBUF, BUFFER_BYTES);
        channel.bind(address).configureBlocking(false);
        UdpSocket socket = new UdpSocket(channel, shared, receiver);
        socket.reactor.watch(channel, socket::read);
        return socket;
      } catch (IOException | RuntimeException e) {
        channel.close();
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          "cannot bind UDP to " + HostPorts.toAddress(address) + ": " + e.getMessage(), e);
    }
  }

  /** Returns what it is bound to. */
  public InetSocketAddress localAddress() {
    return localAddress;
  }

  /** Sends or loses a datagram, and returns false if the kernel's buffer is full. */
  public boolean send(Address to, byte[] message) {
    int slot = to.hashCode() & (CACHED_ADDRESSES - 1);
    Spelling target = targets[slot];
    if (target == null || !target.address().equals(to)) {
      InetSocketAddress parsed = HostPorts.toSocket(to);
      if (parsed == null) {
        return true;
      }
      target = new Spelling(to, parsed);
      targets[slot] = target;
    }
    try {
      return channel.send(ByteBuffer.wrap(message), target.socket()) > 0;
    } catch (IOException | UnsupportedAddressTypeException e) {
      // No route, a firewall, or the other IP version: to the sender it is all loss.
      LoggerFactory.getLogger(UdpSocket.class).trace("Cannot send to {}", to, e);
      return true;
    }
  }

  private void read() {
    ByteBuffer buffer = READ_BUFFER.get();
    try {
      for (int i = 0; i < READS_PER_TURN; i++) {
        if (!(channel.receive(buffer.clear()) instanceof InetSocketAddress source)) {
          return;
        }
        byte[] message = new byte[buffer.position()];
        buffer.get(0, message);
        receiver.receive(message, spell(source));
      }
    } catch (IOException | RuntimeException e) {
      // What is left is read in the next turn.
      LoggerFactory.getLogger(UdpSocket.class).debug("Lost a datagram at {}", localAddress, e);
    }
  }

  private Address spell(InetSocketAddress socket) {
    int slot = socket.hashCode() & (CACHED_ADDRESSES - 1);
    Spelling source = sources[slot];
    if (source == null || !source.socket().equals(socket)) {
      source = new Spelling(HostPorts.toAddress(socket), socket);
      sources[slot] = source;
    }
    return source.address();
  }

  /** Frees the port. Call it once. */
  public void close() {
    try {
      channel.close();
      reactor.awaitSelection();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot close UDP on " + localAddress, e);
    } finally {
      shared.release();
    }
  }
}
