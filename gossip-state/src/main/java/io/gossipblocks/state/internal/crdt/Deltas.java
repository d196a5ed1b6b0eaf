package io.gossipblocks.state.internal.crdt;

import io.gossipblocks.state.SharedObjectId.Kind;
import java.util.ArrayList;
import java.util.List;

/** The delta-mutators: each gives the facts that make a change to an object, once merged. */
public final class Deltas {
  /** Below the milliseconds, a stamp counts the puts within one. */
  private static final int COUNTER_BITS = 10;

  private Deltas() {}

  public static List<Fact> add(ObjectState counter, long writer, long amount) {
    Share old = counter.shareOf(writer);
    long sum;
    try {
      sum = old == null ? amount : Math.addExact(old.sum(), amount);
    } catch (ArithmeticException e) {
      throw new ArithmeticException(
          "what this node has added to " + counter.id() + " would not fit a long");
    }
    return List.of(new Share(counter.id(), writer, counter.lastSequence(writer) + 1, sum));
  }

  /** Adds to a set or puts into a map, in the place of the key's present entries. */
  public static List<Fact> put(
      ObjectState object, long writer, byte[] key, byte[] value, long now, long deadline) {
    long stamp =
        object.id().kind() == Kind.SET
            ? 0
            : Math.max(now << COUNTER_BITS, Math.min(object.stamp(), Long.MAX_VALUE - 1) + 1);
    List<Fact> delta = new ArrayList<>(remove(object, key));
    long sequence = object.lastSequence(writer) + 1;
    delta.add(new Entry(object.id(), writer, sequence, key, value, stamp, deadline));
    return delta;
  }

  public static List<Fact> remove(ObjectState object, byte[] key) {
    return object.entriesOf(key).stream().<Fact>map(Entry::removal).toList();
  }

  /** Removes a map's puts that have lost, which would else show again when the winner goes. */
  public static List<Fact> removeLosers(ObjectState map, byte[] key) {
    return map.entriesOf(key).stream()
        .sorted(Entry.BY_STAMP.reversed())
        .skip(1)
        .<Fact>map(Entry::removal)
        .toList();
  }
}
