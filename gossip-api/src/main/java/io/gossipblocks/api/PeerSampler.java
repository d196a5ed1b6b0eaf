package io.gossipblocks.api;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Gives random members of the cluster from a small, changing view. It is no member list: a peer may
 * have died a moment ago, and most members of a large cluster are not in the view. Blocks above
 * call it on the protocol thread, so it must be quick. Applications may implement it, over a member
 * list of their own, say.
 */
public interface PeerSampler extends Block {
  /** Returns another node, if any is known. No peer repeats until the view is used up. */
  Optional<Peer> sample();

  /** Returns up to {@code count} distinct other nodes. */
  List<Peer> sample(int count);

  /** Returns the present view, which is immutable and never holds this node. */
  List<Peer> view();

  /** Tells a listener the new view whenever its members change. */
  Subscription onViewChange(Consumer<? super List<Peer>> listener);
}
