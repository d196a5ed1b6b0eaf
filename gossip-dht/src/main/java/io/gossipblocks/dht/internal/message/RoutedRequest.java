package io.gossipblocks.dht.internal.message;

import io.gossipblocks.dht.internal.ring.VirtualNode;
import java.util.random.RandomGenerator;

/**
 * What travels through the ring towards a key.
 *
 * @param id tells the origin's requests apart
 * @param attempt counts from 0, as the origin sends the request again
 * @param count how many nodes a lookup wants
 */
public record RoutedRequest(
    Purpose purpose, VirtualNode origin, long id, int attempt, long key, int count) {
  public enum Purpose {
    /** The key's owner tells the origin who holds the key. */
    FIND,
    /** The first node near the key greets the origin, if it did not know it. */
    MEET,
    /** The first node at about the key's distance from the origin links to it. */
    LINK
  }

  /** Makes a request that is sent once, and not answered as a lookup is. */
  public static RoutedRequest once(
      Purpose purpose, VirtualNode origin, long key, RandomGenerator random) {
    return new RoutedRequest(purpose, origin, random.nextInt(1 << 14), 0, key, 1);
  }
}
