package io.gossipblocks.state.internal.handle;

import io.gossipblocks.state.SharedCounter;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.internal.crdt.Deltas;
import io.gossipblocks.state.internal.crdt.ObjectState;
import org.jspecify.annotations.Nullable;

/** A counter's handle. */
final class CounterHandle extends ObjectHandle<Long> implements SharedCounter {
  CounterHandle(Backing backing, SharedObjectId object) {
    super(backing, object);
  }

  @Override
  public long add(long amount) {
    return write((counter, writer, now) -> Deltas.add(counter, writer, amount)).after().total();
  }

  @Override
  public long value() {
    return read().total();
  }

  @Override
  public @Nullable Long changeBetween(ObjectState before, ObjectState after, boolean isDue) {
    return isDue || !before.hasTotalOf(after) ? after.total() : null;
  }
}
