package io.gossipblocks.store.internal.operation;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Promise;
import io.gossipblocks.store.UncertainWriteException;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Version;
import io.gossipblocks.store.internal.operation.Message.Put;
import io.gossipblocks.store.internal.operation.Message.Stored;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A put or a delete. If a holder in the quorum has a later version, the write is stamped once more,
 * above it. So it beats every write that was acknowledged before it began, whatever the clocks say.
 *
 * <p>A node has one write to a key in flight. Of those that wait behind it only the last is sent,
 * and the others count as overwritten by it at once.
 */
public final class Write extends Operation {
  private final Promise<@Nullable Void> done;
  private final String key;
  private final byte @Nullable [] value;
  private final long diesAt;
  private List<Promise<@Nullable Void>> overwritten = List.of();
  private @Nullable Write next;
  private @Nullable Version version;
  private long stampBefore;
  private long laterStamp;
  private boolean restamped;
  private boolean sent;

  /** A delete has no value and a lifetime of 0; a lasting value has {@link Entry#NEVER}. */
  public Write(
      Coordinator coordinator,
      Promise<@Nullable Void> done,
      String key,
      long position,
      byte @Nullable [] value,
      long lifetime) {
    super(coordinator, done, position);
    this.done = done;
    this.key = key;
    this.value = value;
    this.diesAt = lifetime == Entry.NEVER ? Entry.NEVER : local.clock().millis() + lifetime;
  }

  String key() {
    return key;
  }

  void begin() {
    version = local.clock().nextAfter(stampBefore);
    coordinator.start(this);
  }

  void followWith(Write later) {
    if (next != null) {
      later.overwritten = next.overwritten.isEmpty() ? new ArrayList<>() : next.overwritten;
      later.overwritten.add(next.done);
    }
    next = later;
  }

  @Override
  int quorum() {
    return local.settings().writers();
  }

  @Override
  boolean asksAll() {
    return true;
  }

  @Override
  int valueBytes() {
    return value == null ? 0 : value.length;
  }

  @Override
  Message request(long id) {
    sent = true;
    Entry entry = new Entry(key, Objects.requireNonNull(version), diesAt, value);
    return new Put(id, entry.sentAt(local.clock().millis()));
  }

  @Override
  boolean take(Message reply) {
    if (reply instanceof Stored stored
        && (stored.laterStamp() == 0 || local.clock().observe(stored.laterStamp()))) {
      laterStamp = Math.max(laterStamp, stored.laterStamp());
      return true;
    }
    return false;
  }

  @Override
  void onQuorum(int answers) {
    if (laterStamp != 0 && !restamped) {
      restamped = true;
      version = local.clock().nextAfter(laterStamp);
      coordinator.restamp(this);
      return;
    }
    overwritten.forEach(earlier -> earlier.complete(null));
    done.complete(null);
    makeWay();
  }

  @Override
  void onFailed() {
    for (Promise<@Nullable Void> earlier : overwritten) {
      earlier.fail(
          new GossipException(
              GossipException.Reason.FAILED,
              "the write gave way to a later one, which failed; it was not applied"));
    }
    makeWay();
  }

  /** The clock does not follow a stamp that is far ahead, and the next quorum may not show it. */
  private void makeWay() {
    if (next != null) {
      next.stampBefore = Objects.requireNonNull(version).stamp();
    }
    coordinator.wrote(this, next);
  }

  @Override
  GossipException failure(GossipException.Reason reason, String message) {
    return sent
        ? new UncertainWriteException(reason, message + "; the write may still be applied")
        : new GossipException(reason, message + "; the write was not applied");
  }
}
