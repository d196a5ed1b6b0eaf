package io.gossipblocks.overlay;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.overlay.internal.tman.TManSorter;
import java.util.List;

/**
 * T-Man as a part of another protocol, for a ranking of the peers themselves, such as a ring of
 * ids. The DHTs sort their ring with one in a cold start. It needs no profiles, so sampled peers
 * are of use at once. It always answers, but asks only when its owner says, and detects no
 * failures. For the protocol thread only. Only the library implements it.
 */
public interface PeerSorter {
  /** What a sorter tells and asks its owner. */
  interface Hooks {
    /** Hears of each other node that a message names, after the message is merged. */
    void onMet(Peer peer);

    /** Returns up to 200 more peers for a partner, which reach its {@link #onMet} only. */
    List<Peer> extrasFor(Peer partner);
  }

  /** Opens the named channel, and answers other nodes' sorters on it. */
  static PeerSorter open(
      ProtocolContext context,
      String channel,
      PeerSampler peers,
      RankingFunction<? super Peer> ranking,
      Hooks hooks) {
    return new TManSorter(context, channel, peers, ranking, hooks);
  }

  /** Starts one exchange. The best peers are found in a logarithmic number of them. */
  void step();

  /** Returns up to {@code count} of the peers that it knows, best first. */
  List<Peer> best(int count);

  /** Forgets all peers, which frees their memory. */
  void clear();
}
