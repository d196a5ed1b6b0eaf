package io.gossipblocks.state;

import io.gossipblocks.api.Block;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Subscription;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * One node's copy of the {@link SharedState}. Only the library implements it.
 *
 * <p>An object is identified by its name, its kind and its {@link Expiry}, and exists from its
 * first write. A name has 1 to 128 bytes and no control character. Asking for an object's handle
 * creates nothing and is cheap, so there is no need to keep one.
 *
 * <p>Reads and writes run on the caller's thread, and never wait for the network. A write shows in
 * this node's reads as soon as it returns. One that is refused changes nothing, and throws a {@link
 * GossipException}: {@code OVERLOADED} at a limit, and {@code CLOSED} once the block is leaving or
 * the object has expired.
 */
public interface SharedObjects extends Block {
  /** Returns the counter of this name that never expires. */
  default SharedCounter counter(String name) {
    return counter(name, Expiry.never());
  }

  /** Returns the counter of this name and expiry. */
  SharedCounter counter(String name, Expiry expiry);

  /** Returns the set of this name that never expires. */
  default <E> SharedSet<E> set(String name, Codec<E> elements) {
    return set(name, elements, Expiry.never());
  }

  /** Returns the set of this name and expiry. Equal elements must encode to equal bytes. */
  <E> SharedSet<E> set(String name, Codec<E> elements, Expiry expiry);

  /** Returns the map of this name that never expires. */
  default <K, V> SharedMap<K, V> map(String name, Codec<K> keys, Codec<V> values) {
    return map(name, keys, values, Expiry.never());
  }

  /** Returns the map of this name and expiry. Equal keys must encode to equal bytes. */
  <K, V> SharedMap<K, V> map(String name, Codec<K> keys, Codec<V> values, Expiry expiry);

  /** Returns the present objects whose names start with a prefix, by name. It looks at them all. */
  List<SharedObjectId> list(String prefix);

  /**
   * Tells a listener of each object whose name starts with a prefix, after it has been written to
   * or has expired. Writes in quick succession are told as one.
   */
  Subscription onChange(String prefix, Consumer<? super SharedObjectId> listener);

  /**
   * Returns a future that completes once this node has all that a peer had which was ready itself,
   * or has found that there is no such peer. Writes need not wait for it.
   */
  @Override
  CompletableFuture<Void> ready();
}
