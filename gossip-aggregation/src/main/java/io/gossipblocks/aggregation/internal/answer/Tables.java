package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.mass.Groups;
import io.gossipblocks.aggregation.internal.mass.Kind;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The questions that average one indicator for each bucket or group. */
final class Tables {
  private Tables() {}

  static Question<List<Long>> histogram(String name, double[] bounds) {
    double[] withoutMinusZero = Arrays.stream(bounds).map(bound -> bound + 0.0).toArray();
    return Question.of(
        new Query(Kind.HISTOGRAM, name, "", withoutMinusZero),
        reading ->
            IntStream.range(1, reading.state().width())
                .mapToObj(Means.counted(reading)::count)
                .toList());
  }

  static Question<SortedMap<String, Long>> countBy(String label) {
    return Question.of(
        new Query(Kind.GROUPS, label, ""),
        reading -> byGroup(Means.counted(reading), reading::count));
  }

  static Question<SortedMap<String, Double>> votes(String label) {
    return Question.of(
        new Query(Kind.GROUPS, label, ""),
        reading -> {
          double cast =
              byGroup(reading, reading::number).values().stream().reduce(0.0, Double::sum);
          return byGroup(reading, weight -> reading.number(weight) / cast);
        });
  }

  static Question<SortedMap<String, Double>> averageBy(String label, String name) {
    return Question.of(
        new Query(Kind.GROUPS, label, name),
        reading -> byGroup(reading, weight -> reading.number(weight + 1) / reading.number(weight)));
  }

  /** Maps each group that has weight to a figure, which is given the place of that weight. */
  private static <V> SortedMap<String, V> byGroup(Reading reading, IntFunction<V> figure) {
    List<String> labels = ((Groups) reading.state()).labels();
    if (labels.size() > Groups.MAX_GROUPS) {
      String label = reading.column().query().name();
      throw new NoSuchElementException(
          "\"" + label + "\" has more than " + Groups.MAX_GROUPS + " different labels");
    }
    SortedMap<String, V> groups = new TreeMap<>();
    for (int i = 0; i < labels.size(); i++) {
      if (reading.number(2 * i) > 0) {
        groups.put(labels.get(i), figure.apply(2 * i));
      }
    }
    return Collections.unmodifiableSortedMap(groups);
  }
}
