package io.gossipblocks.api;

import io.gossipblocks.api.internal.Checks;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A map that forgets an entry some time after it was last put, or the oldest when it is full. A
 * protocol keeps in one whatever its peers can fill.
 *
 * <p>It has no clock and no timer: the caller gives the time, from {@link
 * ProtocolContext#nanoTime}, and calls {@link #expire} now and then if an idle cache should free
 * its memory. Entries are visited oldest first, so a run repeats. Not thread-safe.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class BoundedCache<K, V> {
  private record Stamped<V>(V value, long putAt) {}

  private final int capacity;
  private final long lifetime;
  private final BiConsumer<K, V> onForget;
  private final LinkedHashMap<K, Stamped<V>> entries = new LinkedHashMap<>(2);

  /** Makes an empty cache. Neither argument may be negative. */
  public BoundedCache(int capacity, Duration lifetime) {
    this(capacity, lifetime, (key, value) -> {});
  }

  /** Makes an empty cache that reports each entry that expires or is displaced. */
  public BoundedCache(int capacity, Duration lifetime, BiConsumer<K, V> onForget) {
    this.capacity = Checks.range("capacity", capacity, 0, Integer.MAX_VALUE);
    this.lifetime = TimeUnit.NANOSECONDS.convert(lifetime); // Saturates, where toNanos throws.
    this.onForget = Objects.requireNonNull(onForget, "onForget");
    Checks.atLeast("lifetime in nanoseconds", this.lifetime, 0);
  }

  /** Adds or renews an entry, and returns whether the key is new. */
  public boolean put(K key, V value, long now) {
    expire(now);
    boolean isNew = entries.remove(key) == null;
    entries.put(key, new Stamped<>(value, now));
    if (entries.size() > capacity) {
      forgetOldest();
    }
    return isNew;
  }

  /** Returns the key's value, unless it has expired. */
  public @Nullable V get(K key, long now) {
    Stamped<V> entry = entries.get(key);
    return entry == null || now - entry.putAt() >= lifetime ? null : entry.value();
  }

  /** Returns whether the key has a value that has not expired. */
  public boolean contains(K key, long now) {
    return get(key, now) != null;
  }

  /** Removes an entry without reporting it, and returns its value. */
  public @Nullable V remove(K key) {
    Stamped<V> entry = entries.remove(key);
    return entry == null ? null : entry.value();
  }

  /** Returns how many entries have not expired. */
  public int size(long now) {
    expire(now);
    return entries.size();
  }

  /** Returns whether a new key would displace an entry before its time. */
  public boolean isFull(long now) {
    return size(now) >= capacity;
  }

  /** Visits the entries that have not expired. The visitor must not change the cache. */
  public void forEach(long now, BiConsumer<? super K, ? super V> visitor) {
    expire(now);
    entries.forEach((key, entry) -> visitor.accept(key, entry.value()));
  }

  /** Forgets the entries whose time is up. */
  public void expire(long now) {
    while (hasReached(lifetime, now)) {
      forgetOldest();
    }
  }

  /** Forgets the oldest entry if it has reached an age, and returns whether it has. */
  public boolean forgetOldestIfAged(Duration age, long now) {
    boolean isDue = hasReached(TimeUnit.NANOSECONDS.convert(age), now);
    if (isDue) {
      forgetOldest();
    }
    return isDue;
  }

  private boolean hasReached(long age, long now) {
    return !entries.isEmpty() && now - entries.values().iterator().next().putAt() >= age;
  }

  /** Forgets the oldest entry, if there is one. */
  public void forgetOldest() {
    if (entries.isEmpty()) {
      return;
    }
    Iterator<Map.Entry<K, Stamped<V>>> oldestFirst = entries.entrySet().iterator();
    Map.Entry<K, Stamped<V>> oldest = oldestFirst.next();
    oldestFirst.remove();
    onForget.accept(oldest.getKey(), oldest.getValue().value());
  }
}
