package io.gossipblocks.dht.internal;

import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.dht.Dht;
import java.util.List;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns of a ring whose ids are not spread, such as 1, 2, 3, on which a few nodes own all keys. */
final class BalanceCheck {
  private static final Logger LOG = LoggerFactory.getLogger(Dht.class);

  /** Long enough that a ring which is still forming, or mending, raises no alarm. */
  private static final int CYCLES = 20;

  /** With n other nodes at random, an arc is longer than s with a chance of (1 − s)^n. */
  private static final double LEAST_CHANCE = 1e-6;

  /** Among a million random ids, a node has so short an arc once in a million times. */
  private static final double LEAST_SHARE = 1e-12;

  private int cycles;

  /** Looks at the arc before this node's id. Further positions are hashes, and lie at random. */
  void onCycle(ProtocolContext context, String ring, List<KeyRange> ranges, int others) {
    if (ranges.isEmpty() || others == 0 || isPlausible(ranges.get(0).share(), others)) {
      cycles = 0;
    } else if (cycles < CYCLES && ++cycles == CYCLES) {
      context.counter("dht.uneven-ring").increment();
      LOG.warn(
          "{}: the ids on the ring \"{}\" are bunched, so a few nodes own nearly all keys. The arc before"
              + " this node is {} of the ring. Use random ids, or GossipNode.Builder.identity(name)",
          context.self(),
          ring,
          String.format(Locale.ROOT, "%.3g", ranges.get(0).share()));
    }
  }

  private static boolean isPlausible(double share, int others) {
    return share < 0.5 ? share >= LEAST_SHARE : StrictMath.pow(1 - share, others) >= LEAST_CHANCE;
  }
}
