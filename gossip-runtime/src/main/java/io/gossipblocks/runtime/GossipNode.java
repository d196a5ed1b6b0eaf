package io.gossipblocks.runtime;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Health;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Node;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.Timing;
import io.gossipblocks.api.Transport;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.runtime.internal.engine.Engine;
import io.gossipblocks.runtime.internal.engine.EngineSettings;
import io.gossipblocks.runtime.internal.loop.Reactor;
import io.gossipblocks.runtime.internal.loop.RealHost;
import io.gossipblocks.runtime.internal.loop.SharedReactor;
import io.gossipblocks.runtime.internal.wire.Envelope;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A real member of a cluster. It does nothing until blocks are installed on it. Thread-safe.
 *
 * <pre>{@code
 * try (GossipNode node = GossipNode.builder()
 *     .cluster("shop")
 *     .transport(UdpTransport.bind("0.0.0.0:7946"))
 *     .seeds("shop.internal:7946")
 *     .keys(Keyring.of(secret))
 *     .start()) {
 *   PeerSampler peers = node.install(Newscast.create());
 * }
 * }</pre>
 */
public final class GossipNode implements Node, AutoCloseable {
  private static final Duration DEFAULT_GRACE = Duration.ofSeconds(2);

  private final SharedReactor shared;
  private final Reactor reactor;
  private final RealHost host;
  private final Engine engine;
  private final AtomicReference<@Nullable Thread> closer = new AtomicReference<>();
  private final CompletableFuture<Boolean> closed = new CompletableFuture<>();

  private GossipNode(SharedReactor shared, Reactor reactor, RealHost host) {
    this.shared = shared;
    this.reactor = reactor;
    this.host = host;
    this.engine = host.engine();
  }

  /** Returns a builder, which needs a transport and has defaults for the rest. */
  public static Builder builder() {
    return new Builder();
  }

  @Override
  public Peer self() {
    return engine.context().self();
  }

  @Override
  public <H> H install(Protocol<H> protocol) {
    Objects.requireNonNull(protocol, "protocol");
    return reactor.call(() -> engine.install(protocol));
  }

  @Override
  public CompletableFuture<Void> uninstall(Object handle) {
    return uninstall(handle, engine.context().timing().deadline());
  }

  @Override
  public CompletableFuture<Void> uninstall(Object handle, Duration grace) {
    try {
      return reactor.call(() -> engine.uninstall(handle, grace));
    } catch (IllegalStateException e) {
      if (engine.isClosed()) {
        return Engine.closedBeforeUninstalling();
      }
      throw e;
    }
  }

  @Override
  public SortedMap<String, Long> counters() {
    return engine.counters();
  }

  @Override
  public Health health() {
    return engine.health();
  }

  RealHost host() {
    return host;
  }

  /** Leaves as {@link #close(Duration)} does, with a grace of two seconds. */
  @Override
  public void close() {
    shutDown(DEFAULT_GRACE);
  }

  /**
   * Leaves the cluster: blocks hand over and say goodbye, for at most {@code grace}. Then pending
   * futures fail, and the transport and the blocks' resources are closed. It is idempotent, and may
   * be called from a listener. It returns when all is done, except on the protocol thread.
   */
  public void close(Duration grace) {
    shutDown(Checks.range("grace", grace, Duration.ZERO, Duration.ofDays(1)));
  }

  /** Closes without a word to its peers, to whom it looks like a crash. */
  public void halt() {
    shutDown(null);
  }

  private void shutDown(@Nullable Duration grace) {
    if (reactor.isCurrent()) {
      new Thread(() -> shutDown(grace), "gossip-close").start();
    } else if (closer.compareAndSet(null, Thread.currentThread())) {
      try {
        host.close(grace);
      } finally {
        closed.complete(true);
        shared.release();
      }
    } else if (closer.get() != Thread.currentThread()) {
      closed.join();
    }
  }

  @Override
  public String toString() {
    return "GossipNode[" + self() + "]";
  }

  /** Collects a node's settings, and refuses a bad one at the call. Not thread-safe. */
  public static final class Builder {
    private static final int MAX_SEEDS = 1024;
    private static final int MAX_IDENTITY_BYTES = 1024;
    private static final AtomicLong LAST_START = new AtomicLong();

    private String cluster = "default";
    private @Nullable Transport transport;
    private List<String> seeds = List.of();
    private @Nullable Keyring keys;
    private boolean insecure;
    private Timing timing = Timing.lan();
    private @Nullable Long id;
    private LongSupplier incarnation = () -> 0;
    private SharedReactor shared = SharedReactor.DEFAULT;
    private long bandwidth = EngineSettings.UNCAPPED;
    private int sendQueueBytes = EngineSettings.QUEUE_BYTES;
    private int listenerQueue = EngineSettings.LISTENER_QUEUE;
    private @Nullable NatTraversal natTraversal;

    private Builder() {}

    /** Names the cluster, "default" if not. Nodes ignore those of other clusters. */
    public Builder cluster(String name) {
      this.cluster = Checks.name("cluster", name);
      return this;
    }

    /** Sets the transport, which the node starts and closes. */
    public Builder transport(Transport transport) {
      this.transport = Objects.requireNonNull(transport, "transport");
      return this;
    }

    /** Sets the seeds, as {@link #seeds(Collection)} does. */
    public Builder seeds(String... seeds) {
      return seeds(List.of(seeds));
    }

    /**
     * Sets up to 1,024 names or addresses through which to join; none by default. They may be down
     * or unknown for now, and may include this node. Names are resolved again every ten cycles.
     */
    public Builder seeds(Collection<String> seeds) {
      Checks.range("the number of seeds", seeds.size(), 0, MAX_SEEDS);
      seeds.forEach(Address::of);
      this.seeds = List.copyOf(seeds);
      return this;
    }

    /** Seals every datagram with these keys, and drops any that is not. */
    public Builder keys(Keyring keys) {
      this.keys = Objects.requireNonNull(keys, "keys");
      return this;
    }

    /**
     * Lets the node start without keys on an unprotected transport. Anybody who can reach it can
     * then read and forge all that the cluster says.
     */
    public Builder insecure() {
      this.insecure = true;
      return this;
    }

    /** Sets the pace of the protocols, {@link Timing#lan} by default. */
    public Builder timing(Timing timing) {
      this.timing = Objects.requireNonNull(timing, "timing");
      return this;
    }

    /**
     * Keeps an id across restarts; by default each start draws a new one. The incarnation must be
     * higher at each start, and no two running nodes may share an id. An id is also the node's
     * place on a ring, so ids such as 1, 2, 3 put all keys on a few nodes: use {@link
     * #identity(String)}.
     */
    public Builder identity(long id, long incarnation) {
      Checks.atLeast("incarnation", incarnation, 0);
      this.incarnation = () -> incarnation;
      this.id = id;
      return this;
    }

    /**
     * Keeps an id across restarts that is made from a name, such as a pod's. The incarnation is the
     * time of the start, in milliseconds since 1970, so nothing need be stored. If the clock has
     * gone back by more than the time since the last start, peers refuse the node until they have
     * forgotten its last life, which takes up to about 60 cycles.
     *
     * @param name of 1 to 1,024 bytes, which no other running node has
     */
    public Builder identity(String name) {
      identity(name, 0);
      // Two starts within one millisecond, as in a test, must differ too.
      this.incarnation =
          () -> LAST_START.updateAndGet(last -> Math.max(last + 1, System.currentTimeMillis()));
      return this;
    }

    /**
     * Does as {@link #identity(long, long)}, with the id {@code Key.of(name).value()}. Such ids are
     * spread like random ones, however alike the names are.
     */
    public Builder identity(String name, long incarnation) {
      return identity(
          Key.of(Checks.name("identity", name, MAX_IDENTITY_BYTES)).value(), incarnation);
    }

    /** Runs the node on this loop, and not on the one that all nodes share by default. */
    public Builder eventLoop(EventLoop loop) {
      this.shared = loop.reactor;
      return this;
    }

    /**
     * Caps what the node gives its transport, at 1,000 bytes a second or more; no cap by default.
     * Channels that have something to send share the bandwidth equally.
     */
    public Builder bandwidth(long bytesPerSecond) {
      this.bandwidth = EngineSettings.checkBandwidth(bytesPerSecond);
      return this;
    }

    /** Sets the node's part in reaching members behind a NAT, which is automatic by default. */
    public Builder natTraversal(NatTraversal how) {
      this.natTraversal = Objects.requireNonNull(how, "how");
      return this;
    }

    /**
     * Sets how much a channel may queue for one peer before it refuses: 4 KiB or more, 1 MiB by
     * default.
     */
    public Builder sendQueueBytes(int bytes) {
      this.sendQueueBytes =
          Checks.range("sendQueueBytes", bytes, EngineSettings.MIN_QUEUE_BYTES, 1 << 30);
      return this;
    }

    /** Sets how many events may wait for a listener before the oldest go: 16,384 by default. */
    public Builder listenerQueue(int events) {
      this.listenerQueue = Checks.range("listenerQueue", events, 1, 1 << 24);
      return this;
    }

    /**
     * Starts the transport and the node. It waits up to two seconds for the seeds' names, and not
     * for the seeds themselves.
     *
     * @throws IllegalStateException without a transport, or on an unprotected one without keys
     * @throws IllegalArgumentException if a seed is misspelt
     * @throws java.io.UncheckedIOException if a socket cannot be bound
     */
    public GossipNode start() {
      Transport chosen = transport;
      if (chosen == null) {
        throw new IllegalStateException(
            "a node needs a transport, such as UdpTransport.bind(\"127.0.0.1:0\")");
      }
      if (keys == null && !insecure && !chosen.isProtected()) {
        throw new IllegalStateException(
            chosen + " is open to strangers: give the node keys, or declare it insecure");
      }
      GossipNode node = assemble(chosen);
      try {
        node.host.start(natTraversal);
        return node;
      } catch (RuntimeException e) {
        node.halt();
        throw e;
      }
    }

    private GossipNode assemble(Transport chosen) {
      EngineSettings settings =
          new EngineSettings(
              Envelope.clusterOf(cluster),
              timing,
              chosen.maxMessageBytes(),
              chosen.maxAssembledBytes(),
              keys != null,
              true,
              bandwidth,
              sendQueueBytes,
              listenerQueue,
              new Warnings());
      if (chosen instanceof UdpTransport udp) {
        udp.runOn(shared);
      }
      // The host needs the address, so the little that arrives before it exists is lost.
      AtomicReference<Transport.Receiver> receiver = new AtomicReference<>((bytes, source) -> {});
      Address address =
          chosen.start(
              (bytes, source) -> Objects.requireNonNull(receiver.get()).receive(bytes, source));
      Reactor reactor = shared.acquire();
      try {
        SecureRandom random = new SecureRandom();
        Peer self = new Peer(id != null ? id : random.nextLong(), incarnation.getAsLong(), address);
        RealHost host =
            new RealHost(reactor, chosen, self, settings, keys, seeds, random.nextLong());
        receiver.set(host.receiver());
        return new GossipNode(shared, reactor, host);
      } catch (RuntimeException e) {
        chosen.close();
        shared.release();
        throw e;
      }
    }
  }
}
