package io.gossipblocks.sampling.internal.view;

import java.util.random.RandomGenerator;

/**
 * One member of the sampling family: what it sends, and what it keeps.
 *
 * @param wholeView whether this is Newscast, which sends all and keeps the youngest
 * @param healing H, or {@link #BY_VIEW_SIZE}
 * @param swapping S, or {@link #BY_VIEW_SIZE}
 * @param expiry in cycles, or {@link #BY_VIEW_SIZE}
 */
public record Policy(
    int viewSize,
    boolean wholeView,
    int healing,
    int swapping,
    boolean picksOldest,
    boolean pulls,
    int expiry) {
  /** Stands for a setting that follows the view size. */
  public static final int BY_VIEW_SIZE = -1;

  private static final int LEAST_DEFAULT_EXPIRY = 30;

  public Policy sized(int size) {
    return new Policy(size, wholeView, healing, swapping, picksOldest, pulls, expiry);
  }

  public Policy dropping(int oldest, int sent) {
    return new Policy(viewSize, false, oldest, sent, picksOldest, pulls, expiry);
  }

  public Policy exchanging(boolean oldest, boolean pull) {
    return new Policy(viewSize, wholeView, healing, swapping, oldest, pull, expiry);
  }

  public Policy expiring(int cycles) {
    return new Policy(viewSize, wholeView, healing, swapping, picksOldest, pulls, cycles);
  }

  int expiryCycles() {
    return expiry == BY_VIEW_SIZE ? Math.max(viewSize, LEAST_DEFAULT_EXPIRY) : expiry;
  }

  /** Returns the age, in ticks, above which an entry is dropped. */
  int maxAge() {
    return expiryCycles() * View.TICKS_PER_CYCLE;
  }

  /** Chooses what to send: everything, or c/2 - 1 random entries with the H oldest last in line. */
  View select(View view, RandomGenerator random) {
    if (wholeView) {
      return view;
    }
    int wanted = Math.max(1, viewSize / 2 - 1);
    View young = view.youngest(Math.max(wanted, view.size() - resolve(healing)));
    return young.withoutRandom(young.size() - wanted, i -> true, random);
  }

  /** Returns how many of the youngest entries of a merge {@link #shrink} needs to see. */
  int mergeLimit() {
    return wholeView ? viewSize : Integer.MAX_VALUE;
  }

  /** Shrinks to c by dropping up to H oldest, then up to S of those sent, then random ones. */
  View shrink(View merged, View sent, RandomGenerator random) {
    if (merged.size() <= viewSize) {
      return merged;
    }
    View healed = merged.youngest(Math.max(viewSize, merged.size() - resolve(healing)));
    int swaps = Math.min(resolve(swapping), healed.size() - viewSize);
    View swapped = healed.withoutRandom(swaps, i -> sent.holds(healed.print(i)), random);
    return swapped.withoutRandom(swapped.size() - viewSize, i -> true, random);
  }

  private int resolve(int entries) {
    return entries == BY_VIEW_SIZE ? viewSize / 2 : entries;
  }
}
