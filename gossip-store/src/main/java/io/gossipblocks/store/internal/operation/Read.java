package io.gossipblocks.store.internal.operation;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Promise;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.operation.Message.Found;
import io.gossipblocks.store.internal.operation.Message.Get;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A get. If the answers differ, the latest entry is written back before it is returned, so that a
 * later read cannot return an older one.
 */
public final class Read<V> extends Operation {
  private final Promise<Optional<V>> result;
  private final String key;
  private final Codec<V> codec;
  private @Nullable Entry latest;
  private int agreeing;

  public Read(
      Coordinator coordinator,
      Promise<Optional<V>> result,
      String key,
      long position,
      Codec<V> codec) {
    super(coordinator, result, position);
    this.result = result;
    this.key = key;
    this.codec = codec;
  }

  @Override
  int quorum() {
    return local.settings().readers();
  }

  @Override
  boolean asksAll() {
    return false;
  }

  @Override
  int valueBytes() {
    return 0;
  }

  @Override
  Message request(long id) {
    return new Get(id, key);
  }

  @Override
  void reset() {
    latest = null;
    agreeing = 0;
  }

  @Override
  boolean take(Message reply) {
    if (!(reply instanceof Found found)) {
      return false;
    }
    Entry entry = found.entry();
    if (entry == null) {
      return true;
    }
    if (!entry.key().equals(key)
        || !local.copies().fits(entry)
        || !local.clock().observe(entry.version().stamp())) {
      return false;
    }
    if (latest == null || entry.version().isAfter(latest.version())) {
      latest = entry;
      agreeing = 1;
    } else if (entry.version().equals(latest.version())) {
      agreeing++;
      // A holder that restarted with its clock ahead has let the value expire too soon.
      latest = latest.value() != null ? latest : entry;
    }
    return true;
  }

  @Override
  boolean findsAbsent() {
    return latest == null || latest.value() == null;
  }

  @Override
  void onQuorum(int answers) {
    if (latest == null || agreeing == answers) {
      finish();
    } else {
      Entry entry = latest.receivedAt(local.clock().millis());
      coordinator.repair(new Repair(this, entry, this::finish));
    }
  }

  private void finish() {
    byte[] value = latest == null ? null : latest.value();
    try {
      result.complete(value == null ? Optional.empty() : Optional.of(codec.decode(value)));
    } catch (RuntimeException e) {
      result.fail(
          new GossipException(
              GossipException.Reason.FAILED, "the codec refused the value: " + e, e));
    }
  }
}
