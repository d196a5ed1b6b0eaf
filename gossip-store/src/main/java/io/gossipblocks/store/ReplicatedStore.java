package io.gossipblocks.store;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.store.internal.StoreProtocol;
import io.gossipblocks.store.internal.local.StoreSettings;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * The settings of a key-value store whose keys live on their owner in a DHT and the nodes after it.
 * Install it on every node of the ring, with the same settings. Immutable.
 *
 * <pre>{@code
 * KeyValueStore<String> carts =
 *     node.install(ReplicatedStore.over(router)).withCodec(Codec.utf8());
 * carts.put("cart/17", "two apples").join();
 * }</pre>
 *
 * <p>A cluster with fewer nodes than a quorum works with those that it has. But a node remembers
 * how many it has seen, and only their leaving gracefully lowers that number: one that is cut off
 * fails its operations.
 */
public final class ReplicatedStore implements Protocol<KeyValueStore<byte[]>> {
  private final DhtRouter router;
  private final StoreSettings settings;

  private ReplicatedStore(DhtRouter router, StoreSettings settings) {
    this.router = router;
    this.settings = settings;
  }

  /** Returns the default settings: three copies in memory, written and read by two. */
  public static ReplicatedStore over(DhtRouter router) {
    return new ReplicatedStore(Objects.requireNonNull(router, "router"), new StoreSettings());
  }

  /** Returns a copy with this name, which tells a node's stores apart. The default is "store". */
  public ReplicatedStore name(String name) {
    return with(s -> s.name = Checks.name("name", name));
  }

  /**
   * Returns a copy that keeps each key on this many nodes: 1 to 7, and no fewer than a quorum that
   * has been set. The default is 3.
   */
  public ReplicatedStore copies(int copies) {
    int least = Math.max(1, Math.max(settings.writeQuorum, settings.readQuorum));
    return with(s -> s.copies = Checks.range("copies", copies, least, StoreSettings.MAX_COPIES));
  }

  /**
   * Returns a copy in which this many holders must store a write, from 1 to the number of copies.
   * The default is a majority. A write is sent to all holders in any case.
   */
  public ReplicatedStore writeQuorum(int holders) {
    return with(s -> s.writeQuorum = Checks.range("writeQuorum", holders, 1, s.copies));
  }

  /**
   * Returns a copy in which this many holders must answer a read, from 1 to the number of copies.
   * The default is a majority. Unless the two quorums add up to more than the copies, a read can
   * miss an acknowledged write.
   */
  public ReplicatedStore readQuorum(int holders) {
    return with(s -> s.readQuorum = Checks.range("readQuorum", holders, 1, s.copies));
  }

  /**
   * Returns a copy that keeps its data here, and so serves one node only. The node closes the
   * storage when it stops. By default the copies are on the heap, and end with the node.
   *
   * <p>Any storage given here, also {@link Storage#inMemory}, is expected back after a crash: see
   * {@link #waitForHolders}.
   */
  public ReplicatedStore storage(Storage storage) {
    return with(s -> s.storage = Objects.requireNonNull(storage, "storage"));
  }

  /** Returns a copy whose operations end in this time, 1 ms to a day. The default is the node's. */
  public ReplicatedStore deadline(Duration deadline) {
    return with(s -> s.deadline = Checks.period("deadline", deadline));
  }

  /**
   * Returns a copy that forgets a deleted or expired key after this time: 1 s to 36,500 days, and
   * at least 100 cycles. By default the key and its version are kept for ever.
   *
   * <p>A node that has been out of touch for about this long sets aside the values that may be the
   * last copies: see {@link KeyValueStore#keysSetAside}. A partition that lasts longer than this
   * time can bring deleted keys back.
   */
  public ReplicatedStore purgeTombstonesAfter(Duration retention) {
    Checks.range("purgeTombstonesAfter", retention, Duration.ofSeconds(1), StoreSettings.LONGEST);
    return with(s -> s.retention = retention.toMillis());
  }

  /**
   * Returns a copy that waits this long, 0 to 36,500 days, for a key's holders to return when two
   * or more of them (a write quorum) have crashed. Meanwhile a get that finds no value fails, and
   * does not say "absent"; puts go on. The default is an hour if a {@link #storage} is given, and
   * otherwise 0: the few cycles that it takes to ask every node.
   */
  public ReplicatedStore waitForHolders(Duration time) {
    return with(
        s -> s.wait = Checks.range("waitForHolders", time, Duration.ZERO, StoreSettings.LONGEST));
  }

  @Override
  public KeyValueStore<byte[]> start(ProtocolContext context) {
    if (settings.retention != StoreSettings.KEEP) {
      Duration retention = Duration.ofMillis(settings.retention);
      Duration least = context.timing().cycle().multipliedBy(100).truncatedTo(ChronoUnit.MILLIS);
      Checks.range(
          "purgeTombstonesAfter (100 cycles or more)", retention, least, StoreSettings.LONGEST);
    }
    return StoreProtocol.start(context, router, settings);
  }

  private ReplicatedStore with(Consumer<StoreSettings> change) {
    return new ReplicatedStore(router, settings.with(change));
  }
}
