package io.gossipblocks.runtime.internal.engine;

/** Turns measured round trips into a timeout, as TCP does: their mean plus four deviations. */
final class RoundTrip {
  private long mean = -1;
  private long deviation;

  /**
   * Takes in one measurement.
   *
   * @param expected the timing's round trip
   */
  void record(long nanos, long expected) {
    // An answer that waited out a pause says nothing about the network.
    long sample = Math.min(nanos, 8 * expected);
    if (mean < 0) {
      mean = sample;
      deviation = sample / 2;
    } else {
      deviation += (Math.abs(sample - mean) - deviation) / 4;
      mean += (sample - mean) / 8;
    }
  }

  boolean isMeasured() {
    return mean >= 0;
  }

  long mean() {
    return mean;
  }

  /**
   * Returns how long to wait for an answer. A fifth of the expected round trip is the floor, since
   * even on a quick network a peer stops for its garbage collector.
   */
  long timeout(long expected) {
    return mean < 0 ? expected : Math.max(expected / 5, mean + Math.max(4 * deviation, mean / 2));
  }
}
