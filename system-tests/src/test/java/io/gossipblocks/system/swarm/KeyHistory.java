package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;

import io.gossipblocks.sim.SimNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The writes to one key, and which of them a read may return. Times are in cycles. */
final class KeyHistory {
  /** A put, or a delete if it has no value. */
  static final class Write {
    final @Nullable String value;
    final double lifetime;
    final double begin;
    double acknowledged = Double.POSITIVE_INFINITY;
    boolean isRefused;
    private boolean wasRead;

    private Write(@Nullable String value, double lifetime, double begin) {
      this.value = value;
      this.lifetime = lifetime;
      this.begin = begin;
    }

    private boolean explains(Optional<String> found) {
      boolean mayBeGone = value == null || Double.isFinite(lifetime);
      return !isRefused && found.map(text -> text.equals(value)).orElse(mayBeGone);
    }
  }

  final String key;
  private final List<Write> writes = new ArrayList<>();

  /** No write that was acknowledged before this time may be the key's last. */
  private double floor = Double.NEGATIVE_INFINITY;

  private boolean hasLostCopy;

  KeyHistory(String key) {
    this.key = key;
  }

  Write add(@Nullable String value, double lifetime, double now, boolean isRecorded) {
    Write write = new Write(value, lifetime, now);
    if (isRecorded) {
      writes.add(write);
    }
    return write;
  }

  /** Returns when the latest write began of those acknowledged or read, or minus infinity. */
  double latestSeen() {
    return latestBegin(write -> write.wasRead || Double.isFinite(write.acknowledged));
  }

  private double latestBegin(Predicate<Write> which) {
    DoubleStream begins = writes.stream().filter(which).mapToDouble(write -> write.begin);
    return begins.max().orElse(Double.NEGATIVE_INFINITY);
  }

  /**
   * Requires a read to show a write that was not over before a time, or none if there is none.
   * Returns the put that it shows.
   */
  @Nullable Write checkRead(SimNode node, Optional<String> found, double notBefore) {
    boolean isUnset = found.isEmpty() && notBefore == Double.NEGATIVE_INFINITY;
    require(
        isUnset || writes.stream().anyMatch(w -> w.explains(found) && w.acknowledged >= notBefore),
        "%s read %s as %.30s, which was never written, or was overwritten in cycle %.2f",
        node,
        key,
        found,
        notBefore);
    Optional<Write> put =
        writes.stream().filter(write -> found.isPresent() && write.explains(found)).findFirst();
    put.ifPresent(write -> write.wasRead = true);
    return put.orElse(null);
  }

  void loseCopy() {
    hasLostCopy = true;
  }

  /**
   * Notes what must survive: every acknowledged write if no copy was destroyed, and in any case
   * those in the surviving records. If clocks have jumped, any write may outrank them.
   */
  void settle(List<String> records, boolean clocksAgree) {
    floor =
        latestBegin(
            write ->
                (!hasLostCopy && write.acknowledged < Double.POSITIVE_INFINITY)
                    || (write.value != null
                        && records.stream().anyMatch(record -> record.contains(write.value))));
    floor = clocksAgree ? floor : Math.min(floor, 0);
  }

  void checkFinal(SimNode node, Optional<String> found) {
    checkRead(node, found, floor);
  }
}
