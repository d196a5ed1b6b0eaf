package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.Holder;
import io.gossipblocks.aggregation.internal.mass.Distribution;
import io.gossipblocks.aggregation.internal.mass.Kind;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import io.gossipblocks.aggregation.internal.mass.TopK;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Ranks;
import java.util.List;
import java.util.function.Function;

/** The questions about the order of the values: extremes, quantiles and ranks. */
final class Orders {
  private record Held(Peer peer, double value) implements Holder {}

  private Orders() {}

  static <T> Question<T> best(Kind kind, String name, int k, Function<List<Holder>, T> finish) {
    return Question.of(new Query(kind, name, "", k), reading -> finish.apply(holders(reading)));
  }

  static Question<Peer> leader() {
    return Question.of(Query.LEADER, reading -> holders(reading).get(0).peer());
  }

  static Question<Double> quantile(String name, double rank) {
    return Question.of(
            new Query(Kind.QUANTILE, name, "", rank),
            reading -> distribution(reading).quantile(rank))
        .doubting(reading -> distribution(reading).doubtAt(rank));
  }

  static Question<Ranks> ranks(String name) {
    return Question.<Ranks>of(new Query(Kind.RANKS, name, ""), Orders::distribution)
        .doubting(reading -> distribution(reading).doubt());
  }

  private static List<Holder> holders(Reading reading) {
    List<TopK.Place> places = ((TopK) reading.state()).places();
    Means.require(!places.isEmpty(), reading);
    return places.stream().<Holder>map(place -> new Held(place.peer(), place.value())).toList();
  }

  private static Distribution distribution(Reading reading) {
    Distribution distribution = new Distribution(reading);
    Means.require(!distribution.isEmpty(), reading);
    return distribution;
  }
}
