package io.gossipblocks.state.internal.handle;

import io.gossipblocks.api.Subscription;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.Watchable;
import io.gossipblocks.state.internal.crdt.ObjectState;
import io.gossipblocks.state.internal.replica.Replica;
import java.util.function.Consumer;

/** What the handles of all kinds of object have in common. */
abstract class ObjectHandle<C> implements Watchable<C>, Watchers.Narrator<C> {
  final Backing backing;
  private final SharedObjectId object;

  ObjectHandle(Backing backing, SharedObjectId object) {
    this.backing = backing;
    this.object = object;
  }

  final ObjectState read() {
    return backing.replica().read(object);
  }

  final Replica.Written write(Replica.Mutator mutator) {
    return backing.replica().write(object, mutator);
  }

  @Override
  public final Subscription onChange(Consumer<? super C> listener) {
    return backing.watchers().add(object, this, false, listener);
  }

  @Override
  public final Subscription watch(Consumer<? super C> listener) {
    return backing.watchers().add(object, this, true, listener);
  }

  @Override
  public final String toString() {
    return object.toString();
  }
}
