package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Layout;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The deltas that a node has answered in this epoch, so that a repeated request gets the same
 * answer and moves nothing. They are most of a node's memory, so they lie in flat arrays.
 */
final class DeltaLog implements Prefetchable {
  private static final long[] NO_KEYS = {};
  private static final Layout[] NO_LAYOUTS = {};
  private static final int[] NO_AMOUNTS = {};

  /** By this many answers, about as many cycles, the layout has mostly stopped changing. */
  private static final int SETTLED_ENTRIES = 18;

  /** Amounts lie in pages of so many entries, since a growing array leaves long-lived garbage. */
  private static final int PAGE = 6;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Page(int[] amounts, @Nullable Page older) {}

  private final int maxBytes;
  private long[] keys = NO_KEYS;
  private Layout[] layouts = NO_LAYOUTS;
  private @Nullable Page fullPages;
  private int[] amounts = NO_AMOUNTS;
  private int entries;
  private int used;
  private int bytes;

  DeltaLog(int maxBytes) {
    this.maxBytes = maxBytes;
  }

  static long keyOf(Peer initiator, long exchange) {
    return Hashing.mix(initiator.id() + Hashing.mix(initiator.incarnation())) + exchange;
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    ahead.fetchAll(keys);
    ahead.fetch(layouts);
    ahead.fetch(amounts);
  }

  /** Once true it stays so for the epoch: a refused request is never accepted when repeated. */
  boolean isFull() {
    return bytes >= maxBytes;
  }

  @Nullable Delta find(long key) {
    for (int entry = 0; entry < entries; entry++) {
      if (keys[entry] == key) {
        return get(entry);
      }
    }
    return null;
  }

  private Delta get(int entry) {
    Page page = new Page(amounts, fullPages);
    for (int number = (entries - 1) / PAGE; number > entry / PAGE; number--) {
      page = Objects.requireNonNull(page.older());
    }
    int at = 0;
    for (int before = entry - entry % PAGE; before < entry; before++) {
      at += layouts[before].width();
    }
    Layout layout = layouts[entry];
    return new Delta(layout, Arrays.copyOfRange(page.amounts(), at, at + layout.width()));
  }

  void add(long key, Delta delta) {
    if (entries == SETTLED_ENTRIES) {
      moveTo(delta.layout());
    }
    if (entries == keys.length) {
      keys = Arrays.copyOf(keys, entries + Math.max(PAGE, entries / 8));
      layouts = Arrays.copyOf(layouts, keys.length);
    }
    keys[entries] = key;
    append(delta.layout(), delta.amounts());
    bytes += delta.layout().bytes(Integer.BYTES);
  }

  private void append(Layout layout, int[] more) {
    if (entries > 0 && entries % PAGE == 0) {
      fullPages = new Page(amounts, fullPages);
      amounts = NO_AMOUNTS;
      used = 0;
    }
    if (used + more.length > amounts.length) {
      amounts = Arrays.copyOf(amounts, used + (PAGE - entries % PAGE) * more.length);
    }
    System.arraycopy(more, 0, amounts, used, more.length);
    used += more.length;
    layouts[entries++] = layout;
  }

  /** Remembers a key that moves nothing, in the latest layout, to which all may yet be moved. */
  void mark(long key) {
    add(key, Delta.none(entries == 0 ? Tally.EMPTY.layout() : layouts[entries - 1]));
  }

  /** Restates every delta in the latest layout, which frees the earlier ones. */
  private void moveTo(Layout latest) {
    int[][] moved = new int[entries][];
    Arrays.setAll(moved, entry -> get(entry).amountsIn(latest));
    clearAmounts();
    for (int[] each : moved) {
      append(latest, each);
    }
  }

  void clear() {
    keys = NO_KEYS;
    layouts = NO_LAYOUTS;
    bytes = 0;
    clearAmounts();
  }

  private void clearAmounts() {
    fullPages = null;
    amounts = NO_AMOUNTS;
    entries = 0;
    used = 0;
  }
}
