package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.mass.Sums;
import io.gossipblocks.aggregation.internal.mass.Tally;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The mean of a node's tallies over some time, for inputs that change too fast for partners ever to
 * agree. Each counts by the inverse of how far its partners were off.
 */
final class Smoothing {
  /** A gap that is this many times wider or narrower than in the time before is not steady. */
  private static final double STEADY = 4;

  private final long startedAt;
  private @Nullable Tally mean;
  private double weight;
  private double widestGap;
  private final double widestGapBefore;

  /** Begins a time, right after another or after partners have agreed. */
  Smoothing(long startedAt, @Nullable Smoothing before) {
    this.startedAt = startedAt;
    this.widestGapBefore = before == null ? 0 : before.widestGap;
  }

  /**
   * Returns whether partners are about as far apart as they were before. If not, one large change
   * is still spreading, and the mean can be far outside the inputs.
   */
  boolean isSteady() {
    return widestGap <= STEADY * widestGapBefore && widestGapBefore <= STEADY * widestGap;
  }

  long startedAt() {
    return startedAt;
  }

  /** Takes a tally, and a partner's of the same layout. */
  void add(Tally own, Tally partner) {
    double squares = 0;
    for (int i = 0; i < Math.min(own.numbers().length, partner.numbers().length); i++) {
      squares += Math.pow(own.numbers()[i] - partner.numbers()[i], 2);
    }
    widestGap = Math.max(widestGap, Math.sqrt(squares));
    double more = 1 / Math.max(1e-200, Math.min(1e200, Math.sqrt(squares)));
    if (mean == null || !mean.layout().hasQueriesOf(own.layout())) {
      mean = own;
      weight = more;
    } else {
      weight += more;
      mean = own.pooledWith(Sums.recounted(own, mean), 1 - more / weight);
    }
  }

  Tally mean() {
    return Objects.requireNonNull(mean);
  }
}
