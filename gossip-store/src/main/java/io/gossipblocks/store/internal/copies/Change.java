package io.gossipblocks.store.internal.copies;

import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A change that waits for its commit.
 *
 * @param entry what to store, or null to remove the key
 * @param expected the head that must still be there, or null if any older one may be
 */
record Change(
    String key,
    long position,
    @Nullable Entry entry,
    @Nullable Head expected,
    Consumer<LocalStore.Outcome> then) {

  /** Returns the changes that are left, one for a key, when these are applied in order. */
  static Collection<Change> effective(List<Change> batch, Contents contents) {
    if (batch.size() == 1) {
      Change only = batch.get(0);
      return only.appliesTo(contents.indexOf(only.key).get(only.key, only.position))
          ? batch
          : List.of();
    }
    Map<String, Change> byKey = new LinkedHashMap<>();
    for (Change change : batch) {
      Change earlier = byKey.get(change.key);
      Head current =
          earlier != null
              ? earlier.head()
              : contents.indexOf(change.key).get(change.key, change.position);
      if (change.appliesTo(current)) {
        byKey.put(change.key, change);
      }
    }
    return byKey.values();
  }

  @Nullable Head head() {
    return entry == null ? null : Head.of(entry, position);
  }

  int valueBytes() {
    return entry == null ? 0 : entry.valueBytes();
  }

  private boolean appliesTo(@Nullable Head current) {
    if (expected != null) {
      return expected.equals(current);
    }
    return current == null || (entry != null && entry.version().isAfter(current.version()));
  }
}
