package io.gossipblocks.dht;

import io.gossipblocks.api.PeerSampler;
import java.util.function.Function;

/** The kinds of long links, for tests that hold for all. */
enum Kind implements Function<PeerSampler, Dht<?>> {
  SYMPHONY,
  CHORD,
  PREFIX;

  @Override
  public Dht<?> apply(PeerSampler peers) {
    return switch (this) {
      case SYMPHONY -> Symphony.over(peers);
      case CHORD -> Chord.over(peers);
      case PREFIX -> PrefixTables.over(peers);
    };
  }
}
