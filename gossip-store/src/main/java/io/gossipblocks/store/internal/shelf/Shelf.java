package io.gossipblocks.store.internal.shelf;

import io.gossipblocks.api.Counter;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.store.Storage;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's copies: a {@link Storage}, and the {@link Index} of what has been committed to it.
 * The storage gets one job at a time, and the changes that wait meanwhile share the next commit.
 */
public final class Shelf {
  private static final Logger LOG = LoggerFactory.getLogger(Shelf.class);
  private static final int MAX_WAITING_BYTES = 16 << 20;
  private static final int BYTES_PER_CHANGE = 256;
  private static final int MAX_WAITING_READS = 4096;
  private static final int READS_PER_JOB = 64;

  /** How a read or a change ended. A change that has been overtaken is done. */
  public enum Outcome {
    DONE,
    BUSY,
    FAILED
  }

  private record Reading(List<String> keys, BiConsumer<Outcome, List<Entry>> then) {}

  private final ProtocolContext context;
  private final Storage storage;
  private final Counter commits;
  private final Counter failures;
  private final Warnings warnings = new Warnings();
  private final Queue<Reading> readings = new ArrayDeque<>();
  private List<Change> changes = new ArrayList<>();
  private Contents contents = new Contents(new Index(), new Notes());
  private int maxValueBytes;
  private int waitingBytes;
  private boolean loaded;
  private boolean notesDue;
  private boolean notesUnsaved;
  private boolean readLast;
  private boolean working;
  private boolean dispatching;

  public Shelf(ProtocolContext context, Storage storage) {
    this.context = context;
    this.storage = storage;
    this.commits = context.counter("store.commits");
    this.failures = context.counter("store.storage-failures");
  }

  /** Reads the storage, which nothing else may use until then. */
  public void load(int valueLimit, Runnable onLoaded, Consumer<Throwable> onFailure) {
    maxValueBytes = valueLimit;
    run(
        () -> Contents.read(storage, valueLimit),
        read -> {
          contents = read;
          loaded = true;
          onLoaded.run();
        },
        onFailure);
  }

  public boolean isLoaded() {
    return loaded;
  }

  public Index index() {
    return contents.index();
  }

  public Notes notes() {
    return contents.notes();
  }

  /** Stores the notes with the next commit that succeeds. */
  public void saveNotes() {
    notesDue = true;
    notesUnsaved = true;
    dispatch();
  }

  /** Returns whether an entry is small enough to be passed on in any message. */
  public boolean fits(Entry entry) {
    return entry.valueBytes() <= maxValueBytes;
  }

  /** Stores an entry, unless a later one is there. */
  public void merge(Entry entry, long position, Consumer<Outcome> then) {
    if (fits(entry)) {
      submit(new Change(entry.key(), position, entry, null, then));
    } else {
      then.accept(Outcome.FAILED);
    }
  }

  /** Removes an entry or replaces it, unless it has changed since its head was taken. */
  public void replace(Head head, @Nullable Entry entry, Consumer<Outcome> then) {
    submit(new Change(head.key(), head.position(), entry, head, then));
  }

  /** Removes one or more entries as {@link #replace} does, and says whether all were done. */
  public void removeAll(List<Head> heads, Consumer<Boolean> then) {
    Countdown removals = new Countdown(heads.size(), then);
    heads.forEach(head -> replace(head, null, outcome -> removals.accept(outcome == Outcome.DONE)));
  }

  /** Gives the stored entries of those keys that have one. */
  public void read(List<String> keys, BiConsumer<Outcome, List<Entry>> then) {
    if (readings.size() >= MAX_WAITING_READS) {
      then.accept(Outcome.BUSY, List.of());
    } else {
      readings.add(new Reading(keys, then));
      dispatch();
    }
  }

  private void submit(Change change) {
    if (waitingBytes >= MAX_WAITING_BYTES) {
      change.then().accept(Outcome.BUSY);
    } else {
      waitingBytes += BYTES_PER_CHANGE + change.valueBytes();
      changes.add(change);
      dispatch();
    }
  }

  /** Starts the next job, reads and commits taking turns. A loop, since a job may end at once. */
  private void dispatch() {
    if (dispatching) {
      return;
    }
    dispatching = true;
    try {
      while (!working && (notesDue || !changes.isEmpty() || !readings.isEmpty())) {
        readLast = !readings.isEmpty() && !(readLast && (notesDue || !changes.isEmpty()));
        if (readLast) {
          startReads();
        } else {
          startCommit();
        }
      }
    } finally {
      dispatching = false;
    }
  }

  private void startReads() {
    List<Reading> batch = new ArrayList<>(1);
    while (batch.size() < READS_PER_JOB && !readings.isEmpty()) {
      batch.add(readings.remove());
    }
    run(
        () -> readEntries(batch),
        found -> {
          for (int i = 0; i < batch.size(); i++) {
            batch.get(i).then().accept(Outcome.DONE, found.get(i));
          }
        },
        cause -> {
          report(cause);
          batch.forEach(reading -> reading.then().accept(Outcome.FAILED, List.of()));
        });
  }

  private void startCommit() {
    List<Change> batch = changes;
    Collection<Change> effective = Change.effective(batch, index());
    byte[] notes = notesUnsaved ? notes().toRecord() : null;
    changes = new ArrayList<>(1);
    waitingBytes = 0;
    notesDue = false;
    notesUnsaved = false;
    if (effective.isEmpty() && notes == null) {
      batch.forEach(change -> change.then().accept(Outcome.DONE));
      return;
    }
    run(
        () -> commit(effective, notes),
        committed -> {
          commits.increment();
          committed.forEach(change -> index().set(change.key(), change.position(), change.head()));
          batch.forEach(change -> change.then().accept(Outcome.DONE));
        },
        cause -> {
          report(cause);
          notesUnsaved |= notes != null;
          batch.forEach(change -> change.then().accept(Outcome.FAILED));
        });
  }

  private <T> void run(Callable<T> job, Consumer<T> onValue, Consumer<Throwable> onFailure) {
    working = true;
    if (storage.mayBlock()) {
      context.offload(job, value -> end(onValue, value), cause -> end(onFailure, cause));
      return;
    }
    T value;
    try {
      value = job.call();
    } catch (Exception e) {
      end(onFailure, e);
      return;
    }
    end(onValue, value);
  }

  private <T> void end(Consumer<T> callback, T outcome) {
    try {
      callback.accept(outcome);
    } finally {
      working = false;
    }
    dispatch();
  }

  private void report(Throwable cause) {
    failures.increment();
    if (warnings.isDue("storage", context.nanoTime())) {
      LOG.warn("The storage has failed, so this node acknowledges nothing: {}", cause.toString());
    }
  }

  // The jobs. They may run on another thread, and so touch nothing but the storage.

  private List<List<Entry>> readEntries(List<Reading> batch) throws IOException {
    List<List<Entry>> found = new ArrayList<>(batch.size());
    for (Reading reading : batch) {
      List<Entry> entries = new ArrayList<>(reading.keys().size());
      for (String key : reading.keys()) {
        byte[] record = storage.read(key);
        if (record != null) {
          entries.add(Entry.ofRecord(key, record));
        }
      }
      found.add(entries);
    }
    return found;
  }

  private Collection<Change> commit(Collection<Change> effective, byte @Nullable [] notes)
      throws IOException {
    for (Change change : effective) {
      Entry entry = change.entry();
      if (entry == null) {
        storage.remove(change.key());
      } else {
        storage.put(change.key(), entry.toRecord());
      }
    }
    if (notes != null) {
      storage.put(Notes.KEY, notes);
    }
    storage.commit();
    return effective;
  }
}
