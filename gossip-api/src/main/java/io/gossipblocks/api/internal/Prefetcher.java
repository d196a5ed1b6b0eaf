package io.gossipblocks.api.internal;

import org.jspecify.annotations.Nullable;

/**
 * Brings into the processor's cache what some simulated nodes are about to read.
 *
 * <p>Among many nodes, each event follows some twenty pointers through cold memory, and each miss
 * waits for the one before. But the chains of different events are independent. So this walks those
 * of a group of events breadth first, and reads each level in a loop so short that the processor
 * waits for dozens of misses at once. What does not fit its arrays is not fetched.
 */
public final class Prefetcher {
  private static final int CAPACITY = 512;
  private static final int RUNS_PER_ARRAY = 1024;
  private static final int LINE_BYTES = 64;

  private Object[] unread = new Object[CAPACITY];
  private int unreadCount;

  /** Pairs of an object and its message. */
  private @Nullable Object[] walk = new Object[2 * CAPACITY];

  private int walkCount;
  private long[][] words = new long[CAPACITY][];
  private int wordsCount;
  private @Nullable Object[][] references = new Object[CAPACITY][];
  private int referencesCount;
  private int runs;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the reads.
  private long sink;

  /** Fetches the start of an object. */
  public void fetch(@Nullable Object object) {
    if (object != null && unreadCount < CAPACITY) {
      unread[unreadCount++] = object;
    }
  }

  /** Fetches all elements. */
  public void fetchAll(long[] array) {
    if (wordsCount < CAPACITY) {
      fetch(array);
      words[wordsCount++] = array;
    }
  }

  /** Fetches all references, but not what they refer to. */
  public void fetchAll(@Nullable Object[] array) {
    if (referencesCount < CAPACITY) {
      fetch(array);
      references[referencesCount++] = array;
    }
  }

  /** Fetches an object and then what it names, or for an array each element. */
  public void follow(@Nullable Object object, @Nullable Object message) {
    if (object != null && walkCount < walk.length) {
      fetch(object);
      walk[walkCount++] = object;
      walk[walkCount++] = message;
    }
  }

  /** Fetches all that has been named, level by level. */
  public void run() {
    for (int at = 0; unreadCount > 0; ) {
      read();
      for (int end = walkCount; at < end; at += 2) {
        visit(walk[at], walk[at + 1]);
      }
    }
    walkCount = 0;
    readArrays();
    if (++runs % RUNS_PER_ARRAY == 0) {
      // They must stay young: G1 puts a fence after each reference written to an old object.
      unread = new Object[unread.length];
      walk = new Object[walk.length];
      words = new long[CAPACITY][];
      references = new Object[CAPACITY][];
    }
  }

  private void read() {
    Object[] objects = unread;
    int count = unreadCount;
    for (int i = 0; i < count; i++) {
      if (objects[i].getClass() == Prefetcher.class) {
        sink++;
      }
    }
    unreadCount = 0;
  }

  /** Last of all, when their lengths are in the cache and no read waits for another. */
  private void readArrays() {
    long sum = 0;
    for (int at = 0; at < wordsCount; at++) {
      long[] array = words[at];
      for (int i = array.length - 1; i >= 0; i -= LINE_BYTES / Long.BYTES) {
        sum += array[i];
      }
    }
    for (int at = 0; at < referencesCount; at++) {
      @Nullable Object[] array = references[at];
      for (int i = array.length - 1; i >= 0; i -= LINE_BYTES / Integer.BYTES) {
        sum += array[i] == null ? 1 : 0;
      }
    }
    sink += sum;
    wordsCount = 0;
    referencesCount = 0;
  }

  private void visit(@Nullable Object object, @Nullable Object message) {
    if (object instanceof Object[] elements) {
      for (Object element : elements) {
        follow(element, message);
      }
    } else if (object instanceof Prefetchable next) {
      next.prefetch(this, message);
    }
  }
}
