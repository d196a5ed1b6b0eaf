package io.gossipblocks.sim;

import io.gossipblocks.api.internal.Checks;
import java.time.Duration;
import java.util.List;

/**
 * One node's own link to the network, as behind a home router or on a bad radio. It starts without
 * limit or loss, may be changed at any time, and stays the same when the node restarts.
 *
 * <p>Each direction carries one datagram after the other, with 28 bytes of IP and UDP headers, and
 * drops one that would have to wait longer than its queue allows.
 */
public final class SimLink {
  static final long DROPPED = -1;
  private static final int HEADER_BYTES = 28;

  /** One direction. */
  static final class Line {
    double loss;
    private double nanosPerByte;
    private long queueNanos;
    private long freeAt;
    private long offeredBytes;
    private long overflows;

    private void shape(long bytesPerSecond, Duration queue) {
      Checks.atLeast("bytesPerSecond", bytesPerSecond, 1);
      queueNanos = Checks.range("queue", queue, Duration.ZERO, Duration.ofDays(1)).toNanos();
      nanosPerByte = 1e9 / bytesPerSecond;
    }

    /** Returns how long a datagram takes to pass, or {@link #DROPPED}. */
    long pass(int bytes, long now) {
      offeredBytes += bytes;
      if (nanosPerByte == 0) {
        return 0;
      }
      if (freeAt - now > queueNanos) {
        overflows++;
        return DROPPED;
      }
      freeAt = Math.max(freeAt, now) + (long) ((bytes + HEADER_BYTES) * nanosPerByte);
      return freeAt - now;
    }
  }

  final Line up = new Line();
  final Line down = new Line();

  SimLink() {}

  /** Limits both directions, as {@link #uplink} and {@link #downlink} do. */
  public SimLink capacity(long bytesPerSecond, Duration queue) {
    return uplink(bytesPerSecond, queue).downlink(bytesPerSecond, queue);
  }

  /** Limits what the node sends, behind a queue that holds this much time, up to a day. */
  public SimLink uplink(long bytesPerSecond, Duration queue) {
    up.shape(bytesPerSecond, queue);
    return this;
  }

  /** Limits what the node receives, behind a queue that holds this much time, up to a day. */
  public SimLink downlink(long bytesPerSecond, Duration queue) {
    down.shape(bytesPerSecond, queue);
    return this;
  }

  /** Loses each datagram from the node, and each to it, with these probabilities. */
  public SimLink loss(double outgoing, double incoming) {
    Checks.range("incoming loss", incoming, 0, 1);
    up.loss = Checks.range("outgoing loss", outgoing, 0, 1);
    down.loss = incoming;
    return this;
  }

  /** Lifts the limits and the loss. What is queued still arrives when it would have. */
  public SimLink heal() {
    for (Line line : List.of(up, down)) {
      line.loss = 0;
      line.nanosPerByte = 0;
      line.freeAt = 0;
    }
    return this;
  }

  /** Returns the bytes that have reached the downlink's queue, whether or not they fitted. */
  public long incomingBytes() {
    return down.offeredBytes;
  }

  /** Returns how many datagrams have found a queue full, in both directions. */
  public long overflows() {
    return up.overflows + down.overflows;
  }
}
