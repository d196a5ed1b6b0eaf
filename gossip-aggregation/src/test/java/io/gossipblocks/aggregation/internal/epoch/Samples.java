package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.mass.Column;
import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Inputs;
import io.gossipblocks.aggregation.internal.mass.Kind;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Tallies made without a network. */
final class Samples {
  static final Query AVERAGE = new Query(Kind.POWER, "x", "", 1);
  static final List<Query> OF_EVERY_KIND =
      List.of(
          AVERAGE,
          new Query(Kind.LOGARITHM, "x", ""),
          new Query(Kind.WEIGHTED, "x", "x"),
          new Query(Kind.MOMENTS, "x", "", 2),
          new Query(Kind.LOG_NORM, "x", ""),
          new Query(Kind.HISTOGRAM, "x", "", 1, 2),
          new Query(Kind.GROUPS, "zone", "x"),
          new Query(Kind.HIGHEST, "x", "", 3),
          new Query(Kind.LOWEST, "x", "", 1),
          new Query(Kind.LEADER, "", ""),
          new Query(Kind.QUANTILE, "x", "", 0.5),
          new Query(Kind.RANKS, "x", ""),
          new Query(Kind.OWN_MEANS, "x", "f", 1),
          new Query(Kind.OWN_MAXIMA, "x", "g", 1),
          new Query(Kind.VECTOR, "v", "", 2));

  private record Source(Peer self, Inputs inputs, @Nullable Tally lastTally)
      implements Contributor.Source {
    @Override
    public double[] terms(Query query, double value) {
      return new double[] {value};
    }
  }

  private Samples() {}

  static Contributor node(long id, double x, @Nullable Tally last) {
    return new Contributor(source(id, x, last), id, "");
  }

  static Contributor.Source source(long id, double x, @Nullable Tally last) {
    Inputs inputs =
        Inputs.NONE.with("x", x).with("v", List.of(x, 1.0)).with("zone", "z" + (id & 3));
    return new Source(new Peer(id, 0, Address.of("a")), inputs, last);
  }

  static Tally asking(Contributor node, List<Query> queries) {
    Tally tally = Tally.first(node);
    for (Query query : queries) {
      tally = tally.with(query, Column.ASKED | Column.ON_TIME, node);
    }
    return tally;
  }

  /** Returns a node's tally after it has met some others, in an epoch that follows {@code last}. */
  static Tally mixed(SplittableRandom random, int others, @Nullable Tally last) {
    Contributor self = node(random.nextLong(), random.nextGaussian(), last);
    Tally tally = asking(self, OF_EVERY_KIND);
    for (int i = 0; i < others; i++) {
      Tally theirs = asking(node(random.nextLong(), random.nextInt(9), last), OF_EVERY_KIND);
      tally = tally.adopt(theirs.layout(), self);
      tally = tally.plus(1, tally.towards(theirs, 0.5));
    }
    return tally;
  }
}
