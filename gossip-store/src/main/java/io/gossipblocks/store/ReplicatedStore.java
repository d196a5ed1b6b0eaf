package io.gossipblocks.store;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.store.internal.StoreProtocol;
import io.gossipblocks.store.internal.local.Settings;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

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
  private static final int MAJORITY = 0;

  private final DhtRouter router;
  private String name = "store";
  private int copies = 3;
  private int writeQuorum = MAJORITY;
  private int readQuorum = MAJORITY;
  private @Nullable Storage storage;
  private @Nullable Duration deadline;
  private @Nullable Duration retention;

  private ReplicatedStore(DhtRouter router) {
    this.router = router;
  }

  /** Returns the default settings: three copies in memory, written and read by two. */
  public static ReplicatedStore over(DhtRouter router) {
    return new ReplicatedStore(Objects.requireNonNull(router, "router"));
  }

  /** Returns a copy with this name, which tells a node's stores apart. The default is "store". */
  public ReplicatedStore name(String name) {
    return with(copy -> copy.name = Checks.name("name", name));
  }

  /**
   * Returns a copy that keeps each key on this many nodes: 1 to 7, and no fewer than a quorum that
   * has been set. The default is 3.
   */
  public ReplicatedStore copies(int copies) {
    int least = Math.max(1, Math.max(writeQuorum, readQuorum));
    return with(copy -> copy.copies = Checks.range("copies", copies, least, Settings.MAX_COPIES));
  }

  /**
   * Returns a copy in which this many holders must store a write, from 1 to the number of copies.
   * The default is a majority. A write is sent to all holders in any case.
   */
  public ReplicatedStore writeQuorum(int holders) {
    return with(copy -> copy.writeQuorum = Checks.range("writeQuorum", holders, 1, copies));
  }

  /**
   * Returns a copy in which this many holders must answer a read, from 1 to the number of copies.
   * The default is a majority. Unless the two quorums add up to more than the copies, a read can
   * miss an acknowledged write.
   */
  public ReplicatedStore readQuorum(int holders) {
    return with(copy -> copy.readQuorum = Checks.range("readQuorum", holders, 1, copies));
  }

  /**
   * Returns a copy that keeps its data here, and so serves one node only. The node closes the
   * storage when it stops. By default each node gets a new {@link Storage#inMemory}.
   */
  public ReplicatedStore storage(Storage storage) {
    return with(copy -> copy.storage = Objects.requireNonNull(storage, "storage"));
  }

  /** Returns a copy whose operations end in this time, 1 ms to a day. The default is the node's. */
  public ReplicatedStore deadline(Duration deadline) {
    return with(copy -> copy.deadline = Checks.period("deadline", deadline));
  }

  /**
   * Returns a copy that forgets a deleted or expired key after this time: 1 s to 36,500 days, and
   * at least 100 cycles. By default the key and its version are kept for ever.
   *
   * <p>Purging has two risks. A node that has been out of touch for about half this time discards
   * its copies when it returns, even if they were the last. And a partition that lasts longer than
   * this time can bring deleted keys back.
   */
  public ReplicatedStore purgeTombstonesAfter(Duration retention) {
    Checks.range("purgeTombstonesAfter", retention, Duration.ofSeconds(1), Settings.LONGEST);
    return with(copy -> copy.retention = retention);
  }

  @Override
  public KeyValueStore<byte[]> start(ProtocolContext context) {
    if (retention != null) {
      Duration least = context.timing().cycle().multipliedBy(100);
      Checks.range("purgeTombstonesAfter (100 cycles or more)", retention, least, Settings.LONGEST);
    }
    Settings settings =
        new Settings(
            name,
            copies,
            orMajority(writeQuorum),
            orMajority(readQuorum),
            deadline != null ? deadline : context.timing().deadline(),
            retention != null ? retention.toMillis() : Settings.KEEP);
    return StoreProtocol.start(
        context, router, settings, storage != null ? storage : Storage.inMemory());
  }

  private int orMajority(int quorum) {
    return quorum == MAJORITY ? copies / 2 + 1 : quorum;
  }

  private ReplicatedStore with(Consumer<ReplicatedStore> change) {
    ReplicatedStore copy = new ReplicatedStore(router);
    copy.name = name;
    copy.copies = copies;
    copy.writeQuorum = writeQuorum;
    copy.readQuorum = readQuorum;
    copy.storage = storage;
    copy.deadline = deadline;
    copy.retention = retention;
    change.accept(copy);
    return copy;
  }
}
