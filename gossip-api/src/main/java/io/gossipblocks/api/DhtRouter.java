package io.gossipblocks.api;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * Finds the node that owns a key. While nodes come and go, or across a partition, two nodes may
 * each take themselves for a key's owner: ownership is no lock. Operations wait until the node has
 * joined the ring, or fail at their deadline. Only the library implements it.
 */
public interface DhtRouter extends Block {
  /** The most nodes that one lookup can ask for. */
  int MAX_NODES = 8;

  /** Finds a key's owner. */
  default CompletableFuture<Lookup> lookup(Key key) {
    return lookup(key, 1);
  }

  /** Finds a key's first {@code count} distinct nodes, from 1 to {@link #MAX_NODES}. */
  CompletableFuture<Lookup> lookup(Key key, int count);

  /** Answers like {@link #lookup(Key, int)} with no message, if this node's neighbours suffice. */
  Optional<Lookup> lookupLocally(Key key, int count);

  /** Returns the arcs that this node owns, one for each of its positions; none until it joins. */
  List<KeyRange> ranges();

  /** Tells a listener this node's arcs whenever they change. */
  Subscription onRangeChange(Consumer<? super List<KeyRange>> listener);

  /** Returns the nearest other node after this node's id on the ring, if one is known. */
  Optional<Peer> successor();

  /** Returns the nearest other node before this node's id on the ring, if one is known. */
  Optional<Peer> predecessor();

  /** Returns the distinct nodes that are nearest to this node's positions, on either side. */
  List<Peer> shortLinks();

  /** Returns the distinct nodes that this node keeps as shortcuts. Some may be short links too. */
  List<Peer> longLinks();

  /**
   * Answers questions about the keys that this node owns, and returns the means to ask the owners
   * of other keys. Any node may come to own a key, so every node of the ring serves the same names.
   *
   * @param handler runs off the protocol thread and may block; up to 256 calls for each name may
   *     run at once
   * @throws IllegalStateException if this node serves that name already
   */
  <Q, A> KeyService<Q, A> serve(
      String name,
      Codec<Q> questions,
      Codec<A> answers,
      BiFunction<? super Key, ? super Q, ? extends A> handler);
}
