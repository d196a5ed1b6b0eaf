package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What one exchange moves from the initiator to the responder. Each amount is the upper half of a
 * double: both sides apply the same amount, so the total is kept, and the millionth part that is
 * cut off is moved by the next exchange. That halves replies, and the memory of them.
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
public record Delta(Layout layout, int[] amounts) implements Prefetchable {
  static int pack(double amount) {
    return (int) (Double.doubleToRawLongBits(amount) >>> Integer.SIZE);
  }

  static double unpack(int amount) {
    return Double.longBitsToDouble((long) amount << Integer.SIZE);
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    layout.prefetchToMeet(ahead, message);
    ahead.fetch(amounts);
  }

  public Delta abridged() {
    return new Delta(layout.abridged(), amounts);
  }

  /** Returns this delta, filled in from the receiver's tally if abridged; null if it cannot be. */
  public @Nullable Delta restored(Tally own) {
    if (!layout.isAbridged()) {
      return this;
    }
    Layout whole = layout.restored(own.layout());
    return whole == null ? null : new Delta(whole, amounts);
  }

  /** Returns these amounts at their places in a later layout. */
  public int[] amountsIn(Layout later) {
    if (later.isSame(layout)) {
      return amounts;
    }
    double[] unpacked = new double[amounts.length];
    Arrays.setAll(unpacked, i -> unpack(amounts[i]));
    double[] carried = later.carry(layout, unpacked, null);
    int[] packed = new int[carried.length];
    Arrays.setAll(packed, i -> pack(carried[i]));
    return packed;
  }

  /** Returns the larger amount of the two at each place of a later layout. */
  public Delta largest(Delta other, Layout later) {
    int[] mine = amountsIn(later);
    int[] theirs = other.amountsIn(later);
    int[] largest = new int[mine.length];
    Arrays.setAll(
        largest,
        i -> Math.abs(unpack(mine[i])) > Math.abs(unpack(theirs[i])) ? mine[i] : theirs[i]);
    return new Delta(later, largest);
  }

  /** Returns the delta of an exchange between two tallies, the second grown from the first. */
  public static Delta between(Tally earlier, Tally later) {
    Layout layout = later.layout();
    return later.towards(
        new Tally(layout, layout.carry(earlier.layout(), earlier.numbers(), null)), 0.5);
  }

  /** Returns a delta that moves nothing. */
  public static Delta none(Layout layout) {
    return new Delta(layout, new int[layout.width()]);
  }
}
