package io.gossipblocks.runtime.internal.engine;

/**
 * How many bytes may be on their way to one peer.
 *
 * <p>Where a queue has formed on the path this is TCP's rule (Jacobson, "Congestion avoidance and
 * control", 1988): double each round trip at first, then add a datagram, and halve on a loss. So it
 * takes about a TCP flow's share. Two things differ, since gossip must work on bad networks and
 * must not delay its own failure detectors.
 *
 * <p>A loss without a queue is taken for noise. It costs only its own bytes, and the window grows
 * faster, so that it stays open at a random loss of up to a half.
 *
 * <p>A long queue counts as a loss. If backing off does not shorten it, it is somebody else's, and
 * for a while a longer one is borne, lest that flow take the whole link.
 *
 * <p>Positions count the bytes sent in the flow. A signal about bytes that were sent before the
 * last cut causes no further cut.
 */
final class CongestionWindow {
  private static final int FIRST_DATAGRAMS = 16;
  private static final int LEAST_DATAGRAMS = 2;

  private static final int GROWTH_WITHOUT_QUEUE = 6;
  private static final int MOST_BYTES = 4 << 20;
  private static final int CUTS_BEFORE_COMPETING = 3;
  private static final int ROUND_TRIPS_OF_COMPETING = 240;

  /** Less delay than this comes from the scheduling of threads. */
  private static final long LEAST_QUEUE_NANOS = 2_000_000;

  /** The size of a datagram, for this purpose. */
  final int unit;

  private final long expected;
  private double size;
  private double threshold = MOST_BYTES;
  private long cutAt = -1;
  private double sizeBeforeSilence;
  private double thresholdBeforeSilence;

  private long shortest = Long.MAX_VALUE;
  private long latest = -1;
  private long queueDelay;
  private long jitter;

  // The present run of cuts for delay.
  private int cuts;
  private long longestDelay;
  private long competesUntil;

  /** Makes a window for a transport's largest message, and the timing's round trip. */
  CongestionWindow(int datagramBytes, long expected) {
    this.unit = Math.max(1200, Math.min(datagramBytes, 16 << 10));
    this.expected = expected;
    this.size = (double) FIRST_DATAGRAMS * unit;
  }

  long size() {
    return (long) size;
  }

  /** Returns whether the path has shown a limit. */
  boolean hasBackedOff() {
    return threshold < MOST_BYTES;
  }

  /** Returns how long bytes take when the window is spread over a little less than a round trip. */
  long pace(int bytes) {
    double gain = size < threshold ? 2 : 1.25;
    return latest < 0 ? 0 : (long) (bytes * (double) (shortest + queueDelay) / (gain * size));
  }

  /** Returns after how long an unanswered datagram is lost, and not merely overtaken. */
  long lossDelay() {
    return latest + latest / 2 + 3 * jitter;
  }

  void onRoundTrip(long nanos) {
    shortest = Math.min(shortest, nanos);
    if (latest < 0) {
      jitter = nanos / 4;
    } else {
      // Only falls count, since a filling queue makes each round trip longer than the last.
      jitter += (2 * Math.max(0, latest - nanos) - jitter) / 16;
      queueDelay = Math.min(latest, nanos) - shortest;
    }
    latest = nanos;
  }

  private boolean hasQueue() {
    return queueDelay > LEAST_QUEUE_NANOS + 4 * jitter;
  }

  /**
   * Learns that all up to a position has left the network.
   *
   * @param bytes how much of it had filled the window, and so shows that a larger one may be of use
   * @param sent the position of the last byte sent
   */
  void onCleared(long position, long bytes, long sent, long now) {
    if (position <= cutAt) {
      return;
    }
    long longestBorne = Math.max(expected / 2, now < competesUntil ? 2 * expected - shortest : 0);
    if (queueDelay > longestBorne && hasQueue()) {
      giveWay(sent, now);
      return;
    }
    cuts = 0;
    if (size < threshold) {
      size += (double) bytes;
    } else {
      double growth =
          hasQueue() ? Math.min(unit, size / 3) : Math.min(GROWTH_WITHOUT_QUEUE * unit, size / 2);
      size += growth * Math.min(1, bytes / size);
    }
    size = Math.min(size, MOST_BYTES);
  }

  private void giveWay(long sent, long now) {
    longestDelay = cuts++ == 0 ? queueDelay : Math.max(longestDelay, queueDelay);
    if (cuts > CUTS_BEFORE_COMPETING && now >= competesUntil && queueDelay > longestDelay * 2 / 3) {
      competesUntil = now + ROUND_TRIPS_OF_COMPETING * expected;
      threshold = MOST_BYTES - 1;
    } else {
      halve(sent);
    }
  }

  /** Learns that bytes which were sent up to a position are lost. */
  void onLoss(long position, long bytes, long sent) {
    if (position <= cutAt) {
      return;
    }
    if (hasQueue()) {
      halve(sent);
    } else {
      shrinkTo(size - bytes);
    }
  }

  /** Starts again from the least, after the peer has not answered for several timeouts. */
  void onSilence() {
    sizeBeforeSilence = size;
    thresholdBeforeSilence = threshold;
    shrinkTo(size / 2);
    size = (double) LEAST_DATAGRAMS * unit;
  }

  /** Undoes the last silence, since what was sent before it has been answered after all. */
  void onLateAnswer() {
    size = Math.max(size, sizeBeforeSilence);
    threshold = thresholdBeforeSilence;
  }

  private void halve(long sent) {
    // Pacing lets it fall below a datagram, so that many senders can share a narrow link.
    size = Math.max(unit / 2.0, size / 2);
    threshold = size;
    cutAt = sent;
  }

  private void shrinkTo(double bytes) {
    size = Math.max((double) LEAST_DATAGRAMS * unit, bytes);
    threshold = size;
  }
}
