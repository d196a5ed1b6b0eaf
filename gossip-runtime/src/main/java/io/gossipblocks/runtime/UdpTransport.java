package io.gossipblocks.runtime;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.HostPorts;
import io.gossipblocks.runtime.internal.engine.EngineSettings;
import io.gossipblocks.runtime.internal.loop.SharedReactor;
import io.gossipblocks.runtime.internal.loop.UdpSocket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * UDP over IPv4 or IPv6, with datagrams of at most 1,200 bytes by default. It has no thread of its
 * own: the node's event loop reads its socket.
 */
public final class UdpTransport implements Transport {
  private static final int DEFAULT_DATAGRAM_BYTES = 1200;

  /** What Ethernet carries over IPv4 without fragments. */
  private static final int MAX_DATAGRAM_BYTES = 1472;

  private final InetSocketAddress bindTo;
  private final @Nullable InetSocketAddress advertised;
  private final int datagramBytes;
  private SharedReactor reactor = SharedReactor.DEFAULT;
  private @Nullable InetSocketAddress local;
  private volatile @Nullable UdpSocket socket;
  private volatile Function<String, List<Address>> resolver = HostPorts::resolve;
  private boolean used;

  private UdpTransport(
      InetSocketAddress bindTo, @Nullable InetSocketAddress advertised, int datagramBytes) {
    this.bindTo = bindTo;
    this.advertised = advertised;
    this.datagramBytes = datagramBytes;
  }

  /**
   * Returns a transport that binds, when it starts, to an address such as {@code 127.0.0.1:0},
   * {@code 0.0.0.0:7946} or {@code [::1]:7946}. Port 0 picks a free one. Bound to a wildcard, it
   * advertises the machine's only outward address; if there are several, it fails to start.
   */
  public static UdpTransport bind(String hostPort) {
    return new UdpTransport(
        HostPorts.parse("the address to bind", hostPort), null, DEFAULT_DATAGRAM_BYTES);
  }

  /**
   * Returns a transport that tells peers to use another address than the bound one, as from inside
   * a container. A name is resolved once, at the start. Port 0 means the bound port.
   */
  public UdpTransport advertise(String hostPort) {
    return new UdpTransport(
        bindTo, HostPorts.parse("the address to advertise", hostPort), datagramBytes);
  }

  /**
   * Returns a transport that sends at most this many bytes in a datagram: 512 to 1,472, and 1,200
   * by default. A path carries its MTU less 28 bytes, or 48 over IPv6. Nodes with different limits
   * understand each other.
   */
  public UdpTransport maxDatagramBytes(int bytes) {
    Checks.range("maxDatagramBytes", bytes, EngineSettings.MIN_DATAGRAM_BYTES, MAX_DATAGRAM_BYTES);
    return new UdpTransport(bindTo, advertised, bytes);
  }

  synchronized void runOn(SharedReactor nodesReactor) {
    reactor = nodesReactor;
  }

  @Override
  public synchronized Address start(Receiver receiver) {
    if (used) {
      throw new IllegalStateException("a transport serves one node, once");
    }
    used = true;
    UdpSocket opened = UdpSocket.open(local(), reactor, receiver);
    socket = opened;
    try {
      InetSocketAddress bound = opened.localAddress();
      Address own = HostPorts.advertised(bound, advertised);
      resolver = HostPorts.resolver(bound, own);
      return own;
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  @Override
  public boolean send(Address to, byte[] message) {
    UdpSocket open = socket;
    return open == null || open.send(to, message);
  }

  /** Returns every address of a seed's host, with its port, and the advertised for its own. */
  @Override
  public List<Address> resolve(String seed) {
    return resolver.apply(seed);
  }

  /** Returns false for the other IP version, and for other machines if it is bound to loopback. */
  @Override
  public boolean canDial(Address address) {
    InetSocketAddress target = HostPorts.toSocket(address);
    if (target == null) {
      return false;
    }
    InetAddress here = local().getAddress();
    boolean isDualStack = here.isAnyLocalAddress() && here instanceof Inet6Address;
    return (isDualStack || here.getClass() == target.getAddress().getClass())
        && (!here.isLoopbackAddress() || HostPorts.isOfThisMachine(target.getAddress()));
  }

  /** Returns what {@link #maxDatagramBytes} has set. */
  @Override
  public int maxMessageBytes() {
    return datagramBytes;
  }

  /** Returns whether it binds to loopback. */
  @Override
  public boolean isProtected() {
    return local().getAddress().isLoopbackAddress();
  }

  /** Looks the host up once, so that the address that was judged is the one that is bound. */
  private synchronized InetSocketAddress local() {
    if (local == null) {
      local = HostPorts.lookUp(bindTo);
    }
    return local;
  }

  @Override
  public void close() {
    UdpSocket open;
    synchronized (this) {
      open = socket;
      socket = null;
    }
    if (open != null) {
      open.close();
    }
  }

  @Override
  public String toString() {
    return "UDP on " + bindTo.getHostString() + ":" + bindTo.getPort();
  }
}
