package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Timing;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Warnings;
import java.time.Duration;

/**
 * What an engine is set up with. Simulated nodes share one, and so share their warnings.
 *
 * @param cluster the hash of the cluster's name
 * @param datagramBytes the transport's largest message
 * @param assembledBytes the largest message that may travel in pieces
 * @param sealed whether room must be left for sealing
 * @param encoded whether messages become bytes; only the simulator can do without
 * @param bytesPerSecond the bandwidth cap, or {@link #UNCAPPED}
 * @param queueBytes how much each channel may have waiting to be sent
 * @param listenerQueue how many events each listener may have waiting
 */
public record EngineSettings(
    int cluster,
    Timing timing,
    int datagramBytes,
    int assembledBytes,
    boolean sealed,
    boolean encoded,
    long bytesPerSecond,
    int queueBytes,
    int listenerQueue,
    Warnings warnings) {

  /** No bandwidth cap. */
  public static final long UNCAPPED = Long.MAX_VALUE;

  /** The least that a transport must carry in one piece. */
  public static final int MIN_DATAGRAM_BYTES = 512;

  /** The default of {@link #queueBytes}. */
  public static final int QUEUE_BYTES = 1 << 20;

  /** The least that a channel may queue. */
  public static final int MIN_QUEUE_BYTES = 4096;

  /** The default of {@link #listenerQueue}. */
  public static final int LISTENER_QUEUE = 16_384;

  /** Refuses a transport whose limits leave no room, or too much. */
  public EngineSettings {
    checkDatagramBytes(datagramBytes);
    checkAssembledBytes(assembledBytes);
  }

  /** Returns a transport's largest message if it is in range. */
  public static int checkDatagramBytes(int bytes) {
    return Checks.range("maxMessageBytes", bytes, MIN_DATAGRAM_BYTES, Integer.MAX_VALUE);
  }

  /** Returns a transport's largest assembled message if it is in range. */
  public static int checkAssembledBytes(int bytes) {
    return Checks.range("maxAssembledBytes", bytes, 512, 16 << 20);
  }

  /** Returns a bandwidth cap if it is in range. */
  public static long checkBandwidth(long bytesPerSecond) {
    return Checks.atLeast("bandwidth", bytesPerSecond, 1000);
  }

  boolean isCapped() {
    return bytesPerSecond != UNCAPPED;
  }

  /** Returns what the bandwidth cap lets through in a time. */
  long bytesIn(Duration time) {
    return (long) (bytesPerSecond * (time.toNanos() / 1e9));
  }

  /**
   * Returns what a channel may queue. More than the cap sends in half a deadline would be stale.
   */
  long queueLimit() {
    return isCapped()
        ? Math.min(queueBytes, Math.max(MIN_QUEUE_BYTES, bytesIn(timing.deadline()) / 2))
        : queueBytes;
  }

  /** Returns how many bytes of unfinished large messages a sender's channel or a receiver holds. */
  long transferBytes() {
    return Math.max(4L << 20, 16L * assembledBytes);
  }
}
