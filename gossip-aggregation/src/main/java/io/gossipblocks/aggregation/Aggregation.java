package io.gossipblocks.aggregation;

import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Block;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Ranks;
import java.util.List;
import java.util.SortedMap;

/**
 * Lets any node ask for a function of the values that all nodes publish.
 *
 * <pre>{@code
 * Aggregation stats = node.install(Aggregation.over(peers));
 * stats.set("load", 0.42);
 * Aggregator<Double> load = stats.average("load");
 * System.out.println(load.now().join().value());
 * load.onChange(value -> System.out.println(value));
 * }</pre>
 *
 * <p>A query spreads from its asker, is answered afresh in each epoch of 30 cycles, and lapses
 * within two epochs once its aggregators are closed or their nodes are dead. Its first result comes
 * within two epochs; {@link Aggregator#now} and {@link Aggregator#current} are quicker. All queries
 * share one exchange a cycle, and equal ones run once. A node without the named value counts for
 * nothing; an input outside a function's domain gives a result without a value, and harms no other
 * query. So does a query for which the exchange has no room.
 *
 * <p>Names are 1 to 128 bytes long. Every method is thread-safe, never blocks, and refuses a bad
 * argument with {@link IllegalArgumentException}. Peers are trusted: one that lies can shift any
 * result. Only the library implements it.
 */
public interface Aggregation extends Block {
  /** The most elements that a vector has. */
  int MAX_VECTOR_LENGTH = Query.MAX_VECTOR_LENGTH;

  /** Returns the default settings, with partners drawn from this sampler. */
  static AggregationSettings over(PeerSampler peers) {
    return new AggregationSettings(peers);
  }

  /**
   * Publishes a finite value, which counts at once in fresh and current answers, and in results
   * from the next epoch at the latest. A node has up to 1,024 names, and nothing is sent for one
   * until some node asks.
   */
  void set(String name, double value);

  /** Publishes a label of 1 to 64 bytes, such as a zone or a vote, in the place of a value. */
  void set(String name, String label);

  /** Publishes a copy of 1 to 1,024 finite numbers in the place of a value. */
  void setVector(String name, double... elements);

  /**
   * Withdraws a value, label or vector: from fresh answers at once, and otherwise from the next
   * epoch at the latest.
   */
  void remove(String name);

  /** Asks for the number of nodes. */
  Aggregator<Long> count();

  /** Asks for the number of nodes that have this value. */
  Aggregator<Long> count(String name);

  /** Asks for the sum. */
  Aggregator<Double> sum(String name);

  /** Asks for the product of values that are all positive. */
  Aggregator<Double> product(String name);

  /** Asks for the arithmetic mean. */
  default Aggregator<Double> average(String name) {
    return moment(name, 1);
  }

  /** Asks for the mean in which each node counts by a second value, which is not negative. */
  Aggregator<Double> weightedAverage(String name, String weight);

  /**
   * Asks for the mean of each element of a {@linkplain #setVector vector}. A node whose vector has
   * another length gives a result without a value. Nodes of release 0.1.0 count as having none.
   */
  Aggregator<List<Double>> averageVector(String name, int length);

  /** Asks for the geometric mean of values that are all positive. */
  Aggregator<Double> geometricMean(String name);

  /** Asks for the harmonic mean of values that are all positive. */
  Aggregator<Double> harmonicMean(String name);

  /** Asks for the root of the mean square. */
  Aggregator<Double> quadraticMean(String name);

  /** Asks for the mean of x to the power of k, from 1 to 8. */
  Aggregator<Double> moment(String name, int k);

  /** Asks for the mean of (x − mean) to the power of k, from 2 to 8. */
  Aggregator<Double> centralMoment(String name, int k);

  /** Asks for the population's variance, which stays accurate for values far from zero. */
  default Aggregator<Double> variance(String name) {
    return centralMoment(name, 2);
  }

  /** Asks for the root of the {@link #variance}. */
  Aggregator<Double> standardDeviation(String name);

  /** Asks for the lowest value. */
  Aggregator<Double> min(String name);

  /** Asks for the highest value. */
  Aggregator<Double> max(String name);

  /** Asks for the node with the lowest value; of several, the one with the smallest id. */
  Aggregator<Holder> argMin(String name);

  /** Asks for the node with the highest value; of several, the one with the smallest id. */
  Aggregator<Holder> argMax(String name);

  /** Asks for the k nodes with the highest values, highest first; k is from 1 to 64. */
  Aggregator<List<Holder>> top(String name, int k);

  /** Asks for the k nodes with the lowest values, lowest first; k is from 1 to 64. */
  Aggregator<List<Holder>> bottom(String name, int k);

  /**
   * Asks for a leader: the node with the smallest unsigned id. It is eventual, and no lock. A
   * leader that leaves is replaced within some cycles, one that crashes is named for up to two
   * epochs, and each side of a partition has its own.
   */
  Aggregator<Peer> leader();

  /** Asks for the {@link #quantile} at one half. */
  default Aggregator<Double> median(String name) {
    return quantile(name, 0.5);
  }

  /**
   * Asks for the value at a rank from 0 (the lowest) to 1 (the highest), interpolated between
   * neighbouring values. Up to 31 values give it exactly. With more, the first result is rough and
   * each epoch refines the last; the result's spread covers what share of nodes it may be off by.
   */
  Aggregator<Double> quantile(String name, double rank);

  /**
   * Asks for the whole distribution, in which any node can look up its place. It is refined as a
   * {@link #quantile} is, down to cells of a sixtieth of the nodes, within which it interpolates.
   */
  Aggregator<Ranks> ranks(String name);

  /**
   * Asks how many values are in each bucket. A bucket ends with its bound, and one more holds what
   * is above the last.
   *
   * @param bounds 1 to 255 finite numbers, ascending
   */
  Aggregator<List<Long>> histogram(String name, double... bounds);

  /** Asks what share of the nodes with this label chose each text, of at most 64 texts. */
  Aggregator<SortedMap<String, Double>> votes(String label);

  /** Asks how many nodes have each text of this label, of at most 64 texts. */
  Aggregator<SortedMap<String, Long>> countBy(String label);

  /** Asks for the mean of a value among the nodes with each text of a label, of at most 64. */
  Aggregator<SortedMap<String, Double>> averageBy(String label, String name);

  /** Asks for a function that was added by {@link AggregationSettings#function}. */
  <T> Aggregator<T> aggregate(AggregateFunction<T> function, String name);
}
