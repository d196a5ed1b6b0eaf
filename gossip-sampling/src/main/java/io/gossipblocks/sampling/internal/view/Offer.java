package io.gossipblocks.sampling.internal.view;

import org.jspecify.annotations.Nullable;

/**
 * The sampler's one message. The sender's own, fresh descriptor is implied, and costs no bytes.
 *
 * @param sentAt the tick at which to read the entries' ages
 * @param story the sender's news
 */
record Offer(Kind kind, View entries, long sentAt, @Nullable Story story) {
  /** The order is the wire's. */
  enum Kind {
    /** Merge this, and reply. */
    REQUEST,
    /** Merge this. It is a reply, or a push. */
    SHARE,
    /** Show that you live, and name one member of your cluster. */
    PROBE,
    /** Merge this answer to a probe, but not its sender. */
    REFERRAL,
    /** The peer in the entries has left. */
    FAREWELL
  }

  int age(int i) {
    return entries.age(i, sentAt);
  }
}
