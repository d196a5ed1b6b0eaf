package io.gossipblocks.dht.internal.message;

import io.gossipblocks.dht.internal.ring.Contact;
import java.util.random.RandomGenerator;

/**
 * What travels through the ring towards a key.
 *
 * @param id tells the origin's errands apart
 * @param attempt counts from 0, as the origin sends the errand again
 * @param count how many nodes a lookup wants
 */
public record Errand(Purpose purpose, Contact origin, long id, int attempt, long key, int count) {
  public enum Purpose {
    /** The key's owner tells the origin who holds the key. */
    FIND,
    /** The first node near the key greets the origin, if it did not know it. */
    MEET,
    /** The first node at about the key's distance from the origin links to it. */
    LINK
  }

  /** Makes an errand that is sent once, and not answered as a lookup is. */
  public static Errand once(Purpose purpose, Contact origin, long key, RandomGenerator random) {
    return new Errand(purpose, origin, random.nextInt(1 << 14), 0, key, 1);
  }
}
