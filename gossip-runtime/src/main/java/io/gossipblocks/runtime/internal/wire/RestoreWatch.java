package io.gossipblocks.runtime.internal.wire;

import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Hashing;
import java.util.concurrent.TimeUnit;

/**
 * Renews a sealer's key at any sign that the process was restored from a snapshot, where it would
 * otherwise use nonces for the second time. The signs are a jump of the time of day, a gap in the
 * node's own clock, and a peer that echoes a counter which this node has yet to reach. A false
 * alarm costs each peer one more session.
 */
final class RestoreWatch {
  private static final long JUMP_MILLIS = 1000;
  private static final long GAP_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** Leaves the counter room to run, whatever a faulty peer echoes. */
  private static final long MAX_ECHO = 1L << 62;

  private final ProtocolContext context;
  private final Sealer sealer;
  private long lastNanos;
  private long lastMillis;
  private long heedsEchoesAt;

  RestoreWatch(ProtocolContext context, Sealer sealer) {
    this.context = context;
    this.sealer = sealer;
    this.lastNanos = context.nanoTime();
    this.lastMillis = context.wallClockMillis();
  }

  void beforeSealing() {
    long nanos = context.nanoTime();
    long millis = context.wallClockMillis();
    long gap = nanos - lastNanos;
    if (gap > GAP_NANOS || Math.abs(millis - lastMillis - gap / 1_000_000) > JUMP_MILLIS) {
      renew(0);
    }
    lastNanos = nanos;
    lastMillis = millis;
  }

  /** Takes the highest counter of this node's that a peer has seen. */
  void onEcho(long counter) {
    // Two copies that run side by side would otherwise renew at every datagram.
    if (counter > sealer.counter() && context.nanoTime() >= heedsEchoesAt) {
      heedsEchoesAt = context.nanoTime() + GAP_NANOS;
      renew(Math.min(counter, MAX_ECHO));
    }
  }

  private void renew(long leastCounter) {
    context.counter("seal.renewals").increment();
    sealer.renew(Hashing.mix(context.wallClockMillis()) + context.nanoTime(), leastCounter);
  }
}
