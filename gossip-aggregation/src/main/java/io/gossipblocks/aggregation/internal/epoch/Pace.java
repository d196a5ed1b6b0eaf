package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.mass.Groups;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import io.gossipblocks.aggregation.internal.mass.Tally;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How long a node wants epochs to be.
 *
 * @param cycle in nanoseconds
 */
record Pace(long cycle, int cycles) {
  static final long MIN_CYCLE = 1_000_000;
  static final long MAX_CYCLE = 86_400_000_000_000L;

  /** Goes without saying on the wire. */
  static final Pace DEFAULT = new Pace(1_000_000_000, AveragingSettings.DEFAULT_EPOCH);

  private static final String DEFAULT_VOTE = Long.toString(DEFAULT.length());

  /** Two choices whose votes are nearer than this share tie, whatever the noise says. */
  private static final double TIE = 0.02;

  /** Returns one object for the default, which a simulation's nodes then share. */
  static Pace of(long cycle, int cycles) {
    return cycle == DEFAULT.cycle && cycles == DEFAULT.cycles ? DEFAULT : new Pace(cycle, cycles);
  }

  long length() {
    return cycle * cycles;
  }

  /** Returns its label in the ballot. */
  String vote() {
    return equals(DEFAULT) ? DEFAULT_VOTE : Long.toString(length());
  }

  /** Returns the length that most of a tally's nodes want, the longer in a tie; or else this. */
  long electedIn(Tally tally) {
    Reading ballot = tally.read(Query.BALLOT);
    if (ballot == null) {
      return length();
    }
    List<String> labels = ((Groups) ballot.state()).labels();
    double most =
        IntStream.range(0, labels.size()).mapToDouble(i -> ballot.number(2 * i)).max().orElse(0);
    return IntStream.range(0, labels.size())
        .filter(i -> most > 0 && ballot.number(2 * i) >= most * (1 - TIE))
        .mapToObj(labels::get)
        .filter(label -> label.matches("[1-9]\\d{6,17}"))
        .mapToLong(Long::parseLong)
        .max()
        .orElse(length());
  }
}
