package io.gossipblocks.examples.distinct;

import io.gossipblocks.api.Key;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.PushPull;
import io.gossipblocks.api.PushPull.Mode;
import java.util.Optional;

/** Counts the distinct items that all nodes together have seen. This handle is thread-safe. */
public final class DistinctCount {
  private final ProtocolContext context;

  // Written on the protocol thread only, and read from any.
  private volatile Sketch seen = Sketch.EMPTY;

  private DistinctCount(ProtocolContext context) {
    this.context = context;
  }

  /** Returns the protocol: once a cycle, swap sketches with a random peer and keep their union. */
  public static Protocol<DistinctCount> over(PeerSampler peers) {
    return context -> new DistinctCount(context).start(peers);
  }

  public void add(String item) {
    Key hash = Key.of(item);
    context.submit(() -> seen = seen.with(hash));
  }

  public long estimate() {
    return seen.estimate();
  }

  private DistinctCount start(PeerSampler peers) {
    PushPull.Participant<Sketch> swap =
        new PushPull.Participant<>() {
          @Override
          public Optional<Peer> choosePartner() {
            return peers.sample();
          }

          @Override
          public Sketch offer(Peer partner) {
            return seen;
          }

          @Override
          public void merge(Peer from, Sketch theirs) {
            seen = seen.union(theirs);
          }
        };
    PushPull<Sketch> gossip =
        PushPull.open(context, "distinct", Sketch.FORMAT, Mode.PUSH_PULL, swap);
    context.every(context.timing().cycle(), gossip::exchange);
    return this;
  }
}
