package io.gossipblocks.store.internal.copies;

import org.jspecify.annotations.Nullable;

/** A storage that may block, but has some records in memory. Those need no other thread. */
public interface Recalling {
  /** Returns a key's record at once, or null. It may not be committed yet. Any thread. */
  byte @Nullable [] recall(String key);
}
