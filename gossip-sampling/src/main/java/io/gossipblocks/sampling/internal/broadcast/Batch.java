package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * Consecutive messages of one source and topic, which are sent, kept and delivered together.
 *
 * @param ageMillis leaves out the time spent in transit
 * @param packed each payload as its length and its bytes, just as on the wire
 * @param payloadBytes the sum of those lengths
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared as a record.
record Batch(
    Peer origin,
    long first,
    int count,
    long ageMillis,
    String topic,
    byte[] packed,
    int payloadBytes) {
  static final int MAX_COUNT = 32;

  static Batch of(Peer origin, long first, long ageMillis, String topic, List<byte[]> payloads) {
    int payloadBytes = 0;
    int size = 0;
    for (byte[] payload : payloads) {
      payloadBytes += payload.length;
      size += WireWriter.sizeOfVarLong(payload.length) + payload.length;
    }
    WireWriter out = new WireWriter(size);
    payloads.forEach(out::writeBytes);
    byte[] packed = out.toByteArray();
    return new Batch(origin, first, payloads.size(), ageMillis, topic, packed, payloadBytes);
  }

  Range ids() {
    return new Range(origin.id(), origin.incarnation(), first, first + (count - 1));
  }

  Source source() {
    return Source.of(origin, first);
  }

  /** Returns the payloads, in arrays that are the caller's own. */
  List<byte[]> payloads() {
    WireReader in = new WireReader(packed);
    List<byte[]> payloads = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      payloads.add(in.readBytes(in.remaining()));
    }
    return payloads;
  }

  /** Returns those of its messages that are in a range, which must overlap it. */
  Batch within(Range range) {
    int from = (int) Math.max(0, range.first() - first);
    int to = (int) Math.min(count - 1, range.last() - first) + 1;
    return to - from == count
        ? this
        : of(origin, first + from, ageMillis, topic, payloads().subList(from, to));
  }

  Batch aged(long millis) {
    return new Batch(origin, first, count, millis, topic, packed, payloadBytes);
  }

  /** Returns an equal batch that shares its origin and topic with another, if it has the same. */
  Batch sharing(Batch other) {
    Peer sameOrigin = origin.equals(other.origin) ? other.origin : origin;
    String sameTopic = topic.equals(other.topic) ? other.topic : topic;
    return new Batch(sameOrigin, first, count, ageMillis, sameTopic, packed, payloadBytes);
  }

  /** Returns at least what it adds to a message. */
  int weight() {
    return packed.length + 3 * topic.length() + 24;
  }
}
