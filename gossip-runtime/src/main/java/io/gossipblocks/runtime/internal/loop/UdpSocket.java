package io.gossipblocks.runtime.internal.loop;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import io.gossipblocks.api.internal.HostPorts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A non-blocking datagram socket that a reactor reads.
 *
 * <p>Linux charges a socket for the datagrams that wait for a neighbour's link address, for three
 * seconds, so a few dead hosts can fill its buffer. What it refuses therefore goes through a spare
 * socket on the same port, chosen by the host. The dead then fill only their own spares.
 */
public final class UdpSocket {
  /** Asked of the kernel, which may grant less. It takes the burst of a split message. */
  private static final int BUFFER_BYTES = 4 << 20;

  private static final int SPARES = 16;

  /** More than a busy peer sends in a turn, so that a node which is behind can catch up. */
  private static final int READS_PER_TURN = 512;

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

  private final @Nullable DatagramChannel[] spares = new DatagramChannel[SPARES];
  private boolean canOpenSpares;

  private UdpSocket(DatagramChannel channel, SharedReactor shared, Transport.Receiver receiver)
      throws IOException {
    this.channel = channel;
    this.localAddress = (InetSocketAddress) channel.getLocalAddress();
    this.canOpenSpares = channel.supportedOptions().contains(StandardSocketOptions.SO_REUSEPORT);
    this.shared = shared;
    this.receiver = receiver;
    this.reactor = shared.acquire();
  }

  /** Binds a socket and starts to read it. */
  public static UdpSocket open(
      InetSocketAddress address, SharedReactor shared, Transport.Receiver receiver) {
    try {
      DatagramChannel channel = channelFor(address);
      try {
        bind(channel, address);
        UdpSocket socket = new UdpSocket(channel, shared, receiver);
        socket.reactor.watch(channel, () -> socket.read(channel));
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

  private static DatagramChannel channelFor(InetSocketAddress address) throws IOException {
    boolean ipv4 = address.getAddress() instanceof Inet4Address;
    return DatagramChannel.open(ipv4 ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6);
  }

  private static void bind(DatagramChannel channel, InetSocketAddress address) throws IOException {
    channel.setOption(StandardSocketOptions.SO_RCVBUF, BUFFER_BYTES);
    channel.setOption(StandardSocketOptions.SO_SNDBUF, BUFFER_BYTES);
    channel.bind(address).configureBlocking(false);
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
      if (channel.send(ByteBuffer.wrap(message), target.socket()) > 0) {
        return true;
      }
      DatagramChannel spare = spareFor(target.socket().getAddress());
      return spare != null && spare.send(ByteBuffer.wrap(message), target.socket()) > 0;
    } catch (IOException | UnsupportedAddressTypeException e) {
      // No route, a firewall, or the other IP version: to the sender it is all loss.
      LoggerFactory.getLogger(UdpSocket.class).trace("Cannot send to {}", to, e);
      return true;
    }
  }

  /** Returns a host's spare, or null if the system allows none. */
  synchronized @Nullable DatagramChannel spareFor(InetAddress host) throws IOException {
    int slot = Math.floorMod(host.hashCode(), SPARES);
    if (spares[slot] == null && canOpenSpares) {
      // Only now, so that the first bind has failed if the port was taken.
      channel.setOption(StandardSocketOptions.SO_REUSEPORT, true);
      DatagramChannel spare = channelFor(localAddress);
      try {
        bind(spare.setOption(StandardSocketOptions.SO_REUSEPORT, true), localAddress);
        // The kernel now spreads what arrives over all the port's sockets.
        reactor.watch(spare, () -> read(spare));
        spares[slot] = spare;
      } catch (IOException e) {
        canOpenSpares = false;
        spare.close();
        LoggerFactory.getLogger(UdpSocket.class).debug("No spare socket at {}", localAddress, e);
      }
    }
    return spares[slot];
  }

  private synchronized void closeChannels() throws IOException {
    canOpenSpares = false;
    channel.close();
    for (DatagramChannel spare : spares) {
      if (spare != null) {
        spare.close();
      }
    }
  }

  private void read(DatagramChannel from) {
    ByteBuffer buffer = READ_BUFFER.get();
    try {
      for (int i = 0; i < READS_PER_TURN; i++) {
        if (!(from.receive(buffer.clear()) instanceof InetSocketAddress source)) {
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
      closeChannels();
      reactor.awaitSelection();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot close UDP on " + localAddress, e);
    } finally {
      shared.release();
    }
  }
}
