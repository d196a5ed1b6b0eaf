package io.gossipblocks.state.internal.replica;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.internal.crdt.ObjectId;
import io.gossipblocks.state.internal.crdt.ObjectState;
import io.gossipblocks.state.internal.crdt.Table;

/** Refuses the local writes that would make the state grow past a limit. */
final class Limits {
  private final SharedStateSettings settings;

  Limits(SharedStateSettings settings) {
    this.settings = settings;
  }

  /** Compares the state with and without a write. One that adds nothing always passes. */
  void check(Table before, Table after, ObjectState old, ObjectState now) {
    ObjectId id = now.id();
    check(id, "maxObjects", before.objectCount(), after.objectCount(), settings.maxObjects);
    check(id, "maxWriters", old.writers(), now.writers(), settings.maxWriters);
    check(id, "maxBytes", before.bytes(), after.bytes(), settings.maxBytes);
    long total = now.total(); // It refuses a counter's overflow.
    if (id.kind() != SharedObjectId.Kind.COUNTER) {
      check(id, "maxEntries", old.total(), total, settings.maxEntries);
    }
  }

  private static void check(ObjectId id, String setting, long before, long after, long limit) {
    if (after > before && after > limit) {
      throw new GossipException(
          GossipException.Reason.OVERLOADED,
          "a write to " + id + " would pass the limit " + setting + " of " + limit);
    }
  }
}
