package io.gossipblocks.examples.apps;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Node;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Result;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.overlay.QuantileSlicing;
import io.gossipblocks.overlay.Slicer;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Group;
import io.gossipblocks.sampling.Topic;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the nodes into tiers by their capacity. Each is in the group of its tier, counts it, and
 * moves when its slice changes. Any node can have a DHT raised in one tier, and taken down again.
 */
public final class Tiers {
  private static final int NONE = -1;
  private static final int EPOCH = 15;

  private record Place(int tier, PeerSampler group, Aggregator<Long> size) {}

  private final Node node;
  private final PeerSampler peers;
  private final Aggregation stats;
  private final Slicer slicer;
  private final Topic<Long> orders;
  private CompletableFuture<Void> lastStep = done();
  private volatile long tierWithRing = NONE;
  private volatile @Nullable Place place;
  private volatile @Nullable DhtRouter ring;

  public Tiers(Node node, PeerSampler peers, double capacity, int tiers) {
    this.node = node;
    this.peers = peers;
    stats = node.install(Aggregation.over(peers).epoch(EPOCH));
    stats.set("capacity", capacity);
    slicer = node.install(QuantileSlicing.over(stats.ranks("capacity"), capacity).slices(tiers));
    orders = node.install(Broadcast.over(peers)).topic("tier-with-ring", Codec.longs());
    slicer.onSliceChange(tier -> inTurn(() -> moveTo(tier)));
    orders.onMessage(
        order -> {
          tierWithRing = order.payload();
          inTurn(this::adjustRing);
        });
  }

  public void setCapacity(double capacity) {
    stats.set("capacity", capacity);
    slicer.setValue(capacity);
  }

  /** Tells the present nodes to run a DHT in this tier, and in no other. */
  public CompletableFuture<Void> raiseRing(int tier) {
    return orders.publish((long) tier);
  }

  public CompletableFuture<Void> takeRingDown() {
    return raiseRing(NONE);
  }

  public Optional<Integer> tier() {
    return Optional.ofNullable(place).map(Place::tier);
  }

  /** Returns how many nodes this node's tier had at its last count. */
  public Optional<Long> tierSize() {
    return Optional.ofNullable(place)
        .flatMap(now -> now.size().result())
        .filter(Result::hasValue)
        .map(Result::value);
  }

  public Optional<DhtRouter> ring() {
    return Optional.ofNullable(ring);
  }

  /** Uninstalling takes time, and listeners run on any thread, so each step waits for the last. */
  private synchronized void inTurn(Supplier<CompletableFuture<Void>> step) {
    lastStep = lastStep.thenCompose(previous -> step.get());
  }

  private CompletableFuture<Void> moveTo(int tier) {
    Place old = place;
    place = null;
    ring = null;
    // The count and the ring are built on the group, and leave with it.
    return (old == null ? done() : node.uninstall(old.group()))
        .thenCompose(
            left -> {
              PeerSampler group = node.install(Group.over(peers, "tier-" + tier));
              place =
                  new Place(
                      tier, group, node.install(Aggregation.over(group).epoch(EPOCH)).count());
              return adjustRing();
            });
  }

  private CompletableFuture<Void> adjustRing() {
    Place now = place;
    DhtRouter old = ring;
    if (now != null && now.tier() == tierWithRing) {
      ring = old != null ? old : node.install(Symphony.over(now.group()));
      return done();
    }
    ring = null;
    return old == null ? done() : node.uninstall(old);
  }

  private static CompletableFuture<Void> done() {
    return CompletableFuture.allOf();
  }
}
