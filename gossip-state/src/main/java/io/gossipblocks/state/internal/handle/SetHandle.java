package io.gossipblocks.state.internal.handle;

import io.gossipblocks.api.Codec;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.SharedSet;
import io.gossipblocks.state.internal.crdt.Entry;
import io.gossipblocks.state.internal.crdt.ObjectState;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A set's handle. */
final class SetHandle<E> extends KeyedHandle<E, SharedSet.Change<E>> implements SharedSet<E> {
  SetHandle(Backing backing, SharedObjectId object, Codec<E> elements) {
    super(backing, object, elements);
  }

  @Override
  public boolean add(E element) {
    return put(element, Entry.NO_VALUE, Entry.NEVER);
  }

  @Override
  public boolean add(E element, Duration lifetime) {
    return put(element, Entry.NO_VALUE, deadlineAfter(lifetime));
  }

  @Override
  public boolean contains(E element) {
    return find(element).isPresent();
  }

  @Override
  public Set<E> elements() {
    return content().added();
  }

  @Override
  public @Nullable Change<E> changeBetween(ObjectState before, ObjectState after, boolean isDue) {
    Set<E> added = new LinkedHashSet<>();
    Set<E> removed = new LinkedHashSet<>();
    forEachChange(before, after, (key, value) -> (value.isPresent() ? added : removed).add(key));
    return isDue || !added.isEmpty() || !removed.isEmpty()
        ? new Change<>(Collections.unmodifiableSet(added), Collections.unmodifiableSet(removed))
        : null;
  }
}
