package io.gossipblocks.store.internal.copies;

import io.gossipblocks.api.Counter;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Throttle;
import io.gossipblocks.store.Storage;
import io.gossipblocks.store.internal.entry.Custody;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * This node's copies: a {@link Storage}, and the {@link Index} of what has been committed to it.
 * The storage gets one job at a time, and the changes that wait meanwhile share the next commit.
 */
public final class LocalStore {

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

  private record Reading(List<Head> heads, BiConsumer<Outcome, List<Entry>> then) {}

  private final ProtocolContext context;
  private final Throttle gathering;
  private final Duration gatheringTime;
  private final Storage storage;
  private final Counter commits;
  private final StorageWatch watch;

  /** The storage, if it is this store's own. That never fails, and so agrees with the index. */
  private final @Nullable MemoryStorage own;

  private final Queue<Reading> readings = new ArrayDeque<>();
  private List<Change> changes = new ArrayList<>();
  private List<Consumer<Boolean>> awaitingNotes = new ArrayList<>(0);
  private Contents contents = new Contents(new Index(), new Index(), new Notes());
  private int maxValueBytes;
  private int waitingBytes;
  private boolean loaded;
  private boolean notesDue;
  private boolean notesUnsaved;
  private boolean savingNotes;
  private boolean readLast;
  private boolean working;
  private boolean dispatching;

  public LocalStore(ProtocolContext context, @Nullable Storage given) {
    this.gatheringTime = context.timing().roundTrip().dividedBy(5);
    this.gathering = new Throttle(context, Duration.ZERO, this::commitNotes);
    this.context = context;
    this.own = given != null ? null : new MemoryStorage();
    this.storage = given != null ? given : Objects.requireNonNull(own);
    this.commits = context.counter("store.commits");
    this.watch = new StorageWatch(context);
  }

  public Storage storage() {
    return storage;
  }

  /** Returns whether a peer is likely to answer a read sooner. */
  public boolean isSlow() {
    return watch.isSlow();
  }

  /** Reports a stall that has begun, also if no operation meets it. */
  public void checkStorage() {
    watch.check();
  }

  /** Returns whether the storage stalls or fails. */
  public boolean isInTrouble() {
    return isStalled() || watch.isFailing();
  }

  /** Reads the storage, which nothing else may use until then. */
  public void load(int valueLimit, Runnable onLoaded, Consumer<Throwable> onFailure) {
    maxValueBytes = valueLimit;
    run(
        () -> Contents.read(storage, valueLimit),
        read -> {
          contents = read;
          loaded = true;
          // So that entries without notes are known to be from the release that seldom wrote them.
          notesUnsaved = isLasting();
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

  /** Returns the entries that are set aside, under their {@link AsideKeys}. */
  public Index aside() {
    return contents.aside();
  }

  public Notes notes() {
    return contents.notes();
  }

  /** Stores the notes with the next commit that succeeds. */
  public void saveNotes() {
    notesUnsaved = isLasting();
    if (isLasting()) {
      dispatchNotes();
    }
  }

  /** The notes are written whole, so with many arcs they wait a moment for further changes. */
  private void dispatchNotes() {
    if (notes().custody.size() <= Custody.MAX_PIECES) {
      commitNotes();
    } else {
      gathering.requestAfter(gatheringTime);
    }
  }

  private void commitNotes() {
    notesDue = notesUnsaved || !awaitingNotes.isEmpty();
    dispatch();
  }

  /** Says whether the notes, as they are now, could be committed. */
  public void whenNotesSaved(Consumer<Boolean> then) {
    if (!notesUnsaved && !savingNotes) {
      then.accept(true);
    } else if (isStalled()) {
      then.accept(false);
    } else {
      awaitingNotes.add(then);
      dispatchNotes();
    }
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

  /** Gives a key's present entry, if it has one. */
  public void read(String key, long position, BiConsumer<Outcome, List<Entry>> then) {
    byte[] record = own == null ? null : own.read(key);
    if (record != null) {
      then.accept(Outcome.DONE, List.of(Entry.ofRecord(key, record)));
      return;
    }
    Head head = index().get(key, position);
    record = head != null && storage instanceof Recalling recent ? recent.recall(key) : null;
    Entry recalled = record == null ? null : Entry.ofRecord(key, record);
    // The index tells a record that is committed from one that is only on its way.
    if (recalled != null && Head.of(recalled, position).equals(head) && !isStalled()) {
      then.accept(Outcome.DONE, List.of(recalled));
    } else {
      read(head == null ? List.of() : List.of(head), then);
    }
  }

  /** Gives the present entries of these heads' keys, of those that have one. */
  public void read(List<Head> heads, BiConsumer<Outcome, List<Entry>> then) {
    if (!anyHasValue(heads)) {
      then.accept(Outcome.DONE, heads.stream().map(Head::tombstone).toList());
    } else if (readings.size() >= MAX_WAITING_READS || isStalled()) {
      then.accept(Outcome.BUSY, List.of());
    } else {
      readings.add(new Reading(heads, then));
      dispatch();
    }
  }

  private static boolean anyHasValue(List<Head> heads) {
    for (Head head : heads) {
      if (head.hasValue()) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether the storage may outlive the node. If not, it need not repeat the index. */
  private boolean isLasting() {
    return own == null;
  }

  /** Loading may take long, and nothing waits behind it. */
  private boolean isStalled() {
    return loaded && watch.isStalled();
  }

  private void submit(Change change) {
    if (waitingBytes >= MAX_WAITING_BYTES || isStalled()) {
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
          watch.readFailed(cause);
          batch.forEach(reading -> reading.then().accept(Outcome.FAILED, List.of()));
        });
  }

  private void startCommit() {
    List<Change> batch = changes;
    Collection<Change> effective = Change.effective(batch, contents);
    byte[] notes = notesUnsaved ? notes().toRecord() : null;
    List<Consumer<Boolean>> awaiting = awaitingNotes.isEmpty() ? List.of() : awaitingNotes;
    awaitingNotes = awaiting.isEmpty() ? awaitingNotes : new ArrayList<>(0);
    savingNotes = notes != null;
    changes = new ArrayList<>(1);
    waitingBytes = 0;
    notesDue = false;
    notesUnsaved = false;
    if (effective.isEmpty() && notes == null) {
      batch.forEach(change -> change.then().accept(Outcome.DONE));
      awaiting.forEach(then -> then.accept(true));
      return;
    }
    run(
        () -> commit(effective, notes),
        committed -> {
          commits.increment();
          watch.committed();
          savingNotes = false;
          committed.forEach(
              change ->
                  contents
                      .indexOf(change.key())
                      .set(change.key(), change.position(), change.head()));
          batch.forEach(change -> change.then().accept(Outcome.DONE));
          awaiting.forEach(then -> then.accept(true));
        },
        cause -> {
          watch.commitFailed(cause);
          savingNotes = false;
          notesUnsaved |= notes != null;
          batch.forEach(change -> change.then().accept(Outcome.FAILED));
          awaiting.forEach(then -> then.accept(false));
        });
  }

  private <T> void run(Callable<T> job, Consumer<T> onValue, Consumer<Throwable> onFailure) {
    working = true;
    if (storage.mayBlock()) {
      watch.jobBegan();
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
    watch.jobEnded();
    try {
      callback.accept(outcome);
    } finally {
      working = false;
    }
    dispatch();
  }

  // The jobs. On a lasting storage they may run on another thread, and touch nothing else.

  private List<List<Entry>> readEntries(List<Reading> batch) throws IOException {
    List<List<Entry>> found = new ArrayList<>(batch.size());
    for (Reading reading : batch) {
      List<Entry> entries = new ArrayList<>(reading.heads().size());
      for (Head head : reading.heads()) {
        byte[] record = storage.read(head.key());
        Head now = record != null || isLasting() ? null : index().get(head.key(), head.position());
        if (record != null) {
          entries.add(Entry.ofRecord(head.key(), record));
        } else if (now != null) {
          entries.add(now.tombstone());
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
      if (entry == null || (entry.value() == null && !isLasting())) {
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
