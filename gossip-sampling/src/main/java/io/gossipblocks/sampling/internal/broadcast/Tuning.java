package io.gossipblocks.sampling.internal.broadcast;

/** The checked settings of a broadcast. The retention is in cycles. */
public record Tuning(int fanout, int eagerBytes, int retention, int maxMessages, long maxBytes) {
  public Tuning withFanout(int count) {
    return new Tuning(count, eagerBytes, retention, maxMessages, maxBytes);
  }

  public Tuning withEagerBytes(int bytes) {
    return new Tuning(fanout, bytes, retention, maxMessages, maxBytes);
  }

  public Tuning withRetention(int cycles) {
    return new Tuning(fanout, eagerBytes, cycles, maxMessages, maxBytes);
  }

  public Tuning withBuffer(int messages, long bytes) {
    return new Tuning(fanout, eagerBytes, retention, messages, bytes);
  }
}
