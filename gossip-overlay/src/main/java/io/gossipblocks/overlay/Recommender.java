package io.gossipblocks.overlay;

import io.gossipblocks.api.Block;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Subscription;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/**
 * One user's end of {@link BuddyCast}. Predictions are worked out on the caller's thread, from the
 * buddies' preferences alone, and send nothing. It is ready after its first exchange, or if it is a
 * cluster of one. Only the library implements it.
 */
public interface Recommender extends Block {
  /** Whether others can reach a node at its advertised address. */
  enum Reachability {
    /** The call-back test has not finished. */
    UNKNOWN,
    /** A peer has called back. */
    DIALABLE,
    /** Peers answer, but their calls do not arrive. The node is nobody's buddy. */
    UNDIALABLE
  }

  /** Returns this user's ratings, of which there are none at first. */
  Preferences preferences();

  /**
   * Replaces this user's ratings. Every node that this one meets sees the latest of them.
   *
   * @throws IllegalArgumentException if a rating is off the {@link BuddyCast#scale}
   */
  void setPreferences(Preferences preferences);

  /**
   * Adds or replaces one rating, in time proportional to the number of ratings.
   *
   * @throws IllegalArgumentException if it is off the scale, or {@link Preferences} refuses it
   */
  void rate(String item, double rating);

  /**
   * Predicts a rating: this user's mean, plus the buddies' deviations from their own means,
   * weighted by similarity and clipped to the scale. That is the mean alone if no buddy has rated
   * the item, and empty if this user has rated nothing.
   */
  OptionalDouble predict(String item);

  /**
   * Returns up to {@code count} items that buddies have rated and this user has not, the highest
   * prediction first. Among equal predictions, the item with more similar raters comes first.
   */
  List<Recommendation> top(int count);

  /** Returns the most similar nodes met so far, most similar first. Some may have gone. */
  List<Buddy> buddies();

  /** Tells a listener the new list whenever it changes. */
  Subscription onBuddyChange(Consumer<? super List<Buddy>> listener);

  /** Returns the latest partners that are dialable but are no buddies, oldest first. */
  List<Peer> randomPeers();

  /** Returns the latest partners that cannot be dialled, oldest first. */
  List<Peer> undialablePeers();

  /** Returns what the call-back test has found out about this node. */
  Reachability reachability();
}
