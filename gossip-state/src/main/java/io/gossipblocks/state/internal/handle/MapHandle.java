package io.gossipblocks.state.internal.handle;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.state.SharedMap;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.internal.crdt.Entry;
import io.gossipblocks.state.internal.crdt.ObjectState;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A map's handle. */
final class MapHandle<K, V> extends KeyedHandle<K, SharedMap.Change<K, V>>
    implements SharedMap<K, V> {
  private final Codec<V> values;

  MapHandle(Backing backing, SharedObjectId object, Codec<K> keys, Codec<V> values) {
    super(backing, object, keys);
    this.values = Objects.requireNonNull(values, "values");
  }

  @Override
  public void put(K key, V value) {
    put(key, encodeValue(value), Entry.NEVER);
  }

  @Override
  public void put(K key, V value, Duration lifetime) {
    put(key, encodeValue(value), deadlineAfter(lifetime));
  }

  @Override
  public Optional<V> get(K key) {
    return find(key).map(this::valueOf);
  }

  @Override
  public Map<K, V> entries() {
    return content().updated();
  }

  @Override
  public @Nullable Change<K, V> changeBetween(
      ObjectState before, ObjectState after, boolean isDue) {
    Map<K, V> updated = new LinkedHashMap<>();
    Set<K> removed = new LinkedHashSet<>();
    forEachChange(
        before,
        after,
        (key, value) ->
            value.ifPresentOrElse(
                bytes -> updated.put(key, decode(values, bytes)), () -> removed.add(key)));
    return isDue || !updated.isEmpty() || !removed.isEmpty()
        ? new Change<>(Collections.unmodifiableMap(updated), Collections.unmodifiableSet(removed))
        : null;
  }

  private byte[] encodeValue(V value) {
    return values.encode(Objects.requireNonNull(value, "value"));
  }

  private V valueOf(Entry entry) {
    try {
      return decode(values, entry.value());
    } catch (RuntimeException e) {
      throw new GossipException(
          GossipException.Reason.FAILED,
          "cannot decode a value of " + entry.object() + ": " + e,
          e);
    }
  }
}
