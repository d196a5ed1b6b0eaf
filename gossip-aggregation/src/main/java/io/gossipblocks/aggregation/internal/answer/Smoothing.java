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
  private final long startedAt;
  private @Nullable Tally mean;
  private double weight;

  Smoothing(long startedAt) {
    this.startedAt = startedAt;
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
