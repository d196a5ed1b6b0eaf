package io.gossipblocks.dht.internal.routing;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import io.gossipblocks.dht.internal.message.Message.Found;
import io.gossipblocks.dht.internal.message.RoutedRequest;
import io.gossipblocks.dht.internal.message.RoutedRequest.Purpose;
import io.gossipblocks.dht.internal.ring.Arcs;
import io.gossipblocks.dht.internal.ring.Holders;
import io.gossipblocks.dht.internal.ring.VirtualNode;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** This node's own lookups: sent again until they are answered or their deadline has passed. */
public final class Lookups {
  private static final int MAX_PENDING = 65_536;

  private final ProtocolContext context;

  private final Forwarding forwarding;
  private final Duration deadline;
  private final Requests<Found> requests;

  public Lookups(ProtocolContext context, Forwarding forwarding, Duration deadline) {
    this.context = context;

    this.forwarding = forwarding;
    this.deadline = deadline;
    this.requests = new Requests<>(context, MAX_PENDING);
  }

  public Duration deadline() {
    return deadline;
  }

  public void lookup(Key key, int count, Promise<Lookup> promise) {
    context.counter("dht.lookups").increment();
    Walk walk = new Walk(key, count, promise);
    walk.find(
        key.value(),
        null,
        found -> walk.extend(found.holders(), found.holders().last(), found.hops()));
  }

  /** Makes one attempt, for callers that come back by themselves. */
  public void findOwner(long key, @Nullable Peer via, Consumer<VirtualNode> onOwner) {
    requests.askWith(
        Retries.every(deadline, 1),
        (id, attempt) -> {
          forwarding.start(request(id, 0, key, 1), via);
          return true;
        },
        found -> onOwner.accept(found.holders().owner()),
        () -> {});
  }

  public void onFound(Found found) {
    requests.answer(found.id(), found);
  }

  /**
   * Returns when to repeat a request that crosses the ring: after the time that eight hops may
   * take, but from 4 to 64 times within the deadline.
   */
  public Retries retries() {
    long limit = deadline.toNanos();
    long hop = context.peerStates().timeout().toNanos();
    long interval = Math.max(limit / 64, Math.min(limit / 4, 8 * hop));
    return Retries.every(Duration.ofNanos(interval), (int) (limit / interval) + 1);
  }

  private RoutedRequest request(long id, int attempt, long key, int count) {
    return new RoutedRequest(
        Purpose.FIND, new VirtualNode(context.self(), 0), id, attempt, key, count);
  }

  /** A lookup that goes on along the ring if it wants more nodes than the owner has links. */
  private final class Walk {
    private final Key key;
    private final int count;
    private final Promise<Lookup> promise;

    Walk(Key key, int count, Promise<Lookup> promise) {
      this.key = key;
      this.count = count;
      this.promise = promise;
    }

    void find(long position, @Nullable Peer via, Consumer<Found> then) {
      Requests.Sender sender =
          (id, attempt) -> {
            if (promise.isDone()) {
              requests.cancel(id);
              return true;
            }
            if (attempt > 0) {
              context.counter("dht.lookups-repeated").increment();
            }
            forwarding.start(request(id, attempt, position, count), via);
            return true;
          };
      if (!requests.askWith(retries(), sender, then, () -> {})) {
        promise.fail(new GossipException(Reason.OVERLOADED, MAX_PENDING + " requests are pending"));
      }
    }

    /** Goes on from the furthest position seen, which may be a known node's second. */
    void extend(Holders holders, VirtualNode last, int hops) {
      if (holders.suffice(count)) {
        promise.complete(holders.toLookup(key, count, hops));
        return;
      }

      find(
          last.position(),
          last.peer(),
          found -> {
            Holders more = holders.followedBy(found.holders());
            VirtualNode reached = found.holders().last();
            if (Arcs.shorter(last.position() - key.value(), reached.position() - key.value())) {
              extend(more, reached, hops);
            } else {
              // The walk has passed the key again, and so has seen every node.
              promise.complete(more.toLookup(key, count, hops));
            }
          });
    }
  }
}
