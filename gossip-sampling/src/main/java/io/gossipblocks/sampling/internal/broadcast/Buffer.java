package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Payload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The payloads that are young enough to circulate, and the history of all that it has held. */
final class Buffer {
  private record Held(Payload payload, long bornAt) {}

  private final Tuning tuning;
  private final long retention;
  private final History seen;
  private final SortedMap<Id, Held> byId = new TreeMap<>();
  private final PriorityQueue<Held> byAge =
      new PriorityQueue<>(Comparator.comparingLong(Held::bornAt));
  private long bytes;

  Buffer(Tuning tuning, Duration retention) {
    this.tuning = tuning;
    this.retention = retention.toNanos();
    this.seen = new History(4 * tuning.maxMessages(), retention);
  }

  boolean hasSeen(Id id, long now) {
    return seen.holds(id, now);
  }

  void markSeen(Id id, long now) {
    seen.add(id, now);
  }

  boolean canRemember(long now) {
    return seen.makeRoom(now);
  }

  /** Returns whether this node may publish a payload: only into the first half of the buffer. */
  boolean hasRoomToPublish(int size, long now) {
    expire(now);
    return byId.size() < tuning.maxMessages() / 2
        && bytes + size <= tuning.maxBytes() / 2
        && canRemember(now);
  }

  /** Adds a payload that has not been seen, and returns how many older ones it displaced. */
  int add(Payload payload, long now) {
    expire(now);
    Held held = new Held(payload, now - TimeUnit.MILLISECONDS.toNanos(payload.ageMillis()));
    seen.add(payload.id(), now);
    byId.put(payload.id(), held);
    byAge.add(held);
    bytes += payload.bytes().length;
    int displaced = 0;
    for (; byId.size() > tuning.maxMessages() || bytes > tuning.maxBytes(); displaced++) {
      dropOldest();
    }
    return displaced;
  }

  /** Returns a payload at its present age, if it is still held. */
  @Nullable Payload get(Id id, long now) {
    expire(now);
    Held held = byId.get(id);
    return held == null
        ? null
        : held.payload().aged(TimeUnit.NANOSECONDS.toMillis(now - held.bornAt()));
  }

  /** Lists what is held, except the known. If that is too much, it lists a random stretch. */
  Have list(boolean isDigest, Set<Id> known, long now, RandomGenerator random) {
    expire(now);
    List<Id> ids = new ArrayList<>();
    int largest = 0;
    for (var entry : byId.entrySet()) {
      if (!known.contains(entry.getKey())) {
        ids.add(entry.getKey());
        largest = Math.max(largest, entry.getValue().payload().bytes().length);
      }
    }
    if (ids.size() > Have.MAX_IDS) {
      Collections.rotate(ids, random.nextInt(ids.size()));
    }
    return new Have(
        isDigest, List.copyOf(ids.subList(0, Math.min(ids.size(), Have.MAX_IDS))), largest);
  }

  private void expire(long now) {
    seen.expire(now);
    while (!byAge.isEmpty() && now - byAge.element().bornAt() >= retention) {
      dropOldest();
    }
  }

  private void dropOldest() {
    Payload oldest = byAge.remove().payload();
    byId.remove(oldest.id());
    bytes -= oldest.bytes().length;
  }
}
