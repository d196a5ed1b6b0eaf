package io.gossipblocks.sampling;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * A sampler whose entries carry an item from each peer's application; see {@link Newscast#news}. A
 * node hears from the peers that pass through its view, and may miss items: to reach every node,
 * use {@link Broadcast}. Only the library implements it.
 *
 * @param <T> the type of the items
 */
public interface News<T> extends PeerSampler {
  /**
   * What one peer had to say. Only the library implements it.
   *
   * @param <T> the type of the value
   */
  interface Item<T> {
    /** Returns the peer whose item this is. */
    Peer peer();

    /** Returns the decoded item. */
    T value();

    /** Returns how long ago the peer still stood by it, without the time spent in transit. */
    Duration age();
  }

  /** Returns the items of the peers in the view, youngest first, without any that do not decode. */
  List<Item<T>> items();

  /**
   * Tells a listener of each item that is fresher than the last one heard from its peer. An item
   * may be told again after its peer has been out of sight for twice the expiry, or when more than
   * 1,024 other peers' items came between.
   */
  Subscription onNews(Consumer<? super Item<T>> listener);
}
