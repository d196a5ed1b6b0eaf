package io.gossipblocks.runtime;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Connects real nodes within one JVM, without sockets, delay or loss, and with the limits of UDP.
 * For faults and virtual time, use the simulator. Thread-safe.
 */
public final class InMemoryNetwork {
  private final ConcurrentMap<Address, Transport.Receiver> receivers = new ConcurrentHashMap<>();
  private final AtomicLong unnamed = new AtomicLong();

  private InMemoryNetwork() {}

  /** Returns a new network, apart from all others. */
  public static InMemoryNetwork create() {
    return new InMemoryNetwork();
  }

  /** Returns a transport with an address of its own. */
  public Transport transport() {
    return transport("memory-" + unnamed.incrementAndGet());
  }

  /** Returns a transport with this address, which must be free by the time that it starts. */
  public Transport transport(String address) {
    return new Plug(Address.of(address));
  }

  private final class Plug implements Transport {
    private final Address address;
    private volatile @Nullable Receiver receiver;

    Plug(Address address) {
      this.address = address;
    }

    @Override
    public synchronized Address start(Receiver newReceiver) {
      if (receivers.putIfAbsent(address, newReceiver) != null) {
        throw new IllegalStateException("the address " + address + " is in use");
      }
      receiver = newReceiver;
      return address;
    }

    @Override
    public boolean send(Address to, byte[] message) {
      Receiver target = receivers.get(to);
      if (target != null && receiver != null) {
        try {
          target.receive(message, address);
        } catch (RuntimeException e) {
          LoggerFactory.getLogger(InMemoryNetwork.class).debug("The receiver at {} threw", to, e);
        }
      }
      return true;
    }

    @Override
    public boolean isProtected() {
      return true;
    }

    @Override
    public synchronized void close() {
      if (receiver != null) {
        receiver = null;
        receivers.remove(address);
      }
    }
  }
}
