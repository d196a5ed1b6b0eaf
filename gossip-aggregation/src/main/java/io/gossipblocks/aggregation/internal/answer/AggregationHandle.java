package io.gossipblocks.aggregation.internal.answer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.aggregation.AggregateFunction;
import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.Holder;
import io.gossipblocks.aggregation.internal.mass.Groups;
import io.gossipblocks.aggregation.internal.mass.Kind;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Ranks;
import io.gossipblocks.api.internal.Checks;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;

/** Checks a caller's arguments, and turns each function into a question. */
final class AggregationHandle implements Aggregation {
  private final QueryRegistry registry;

  AggregationHandle(QueryRegistry registry) {
    this.registry = registry;
  }

  @Override
  public CompletableFuture<Void> ready() {
    return registry.ready();
  }

  @Override
  public void set(String name, double value) {
    registry.set(checked(name), Checks.finite(name, value) + 0.0); // Turns -0 into 0.
  }

  @Override
  public void set(String name, String label) {
    Checks.size(
        "the label", wellFormed("the label", label).getBytes(UTF_8).length, Groups.MAX_LABEL_BYTES);
    registry.set(checked(name), label);
  }

  @Override
  public void setVector(String name, double... elements) {
    Checks.range("the length", elements.length, 1, MAX_VECTOR_LENGTH);
    registry.set(
        checked(name),
        Arrays.stream(elements).mapToObj(x -> Checks.finite(name, x) + 0.0).toList());
  }

  @Override
  public void remove(String name) {
    registry.set(checked(name), null);
  }

  @Override
  public Aggregator<Long> count() {
    return registry.ask(Means.COUNT);
  }

  @Override
  public Aggregator<Long> count(String name) {
    return registry.ask(Means.count(checked(name)));
  }

  @Override
  public Aggregator<Double> sum(String name) {
    return registry.ask(Means.sum(checked(name)));
  }

  @Override
  public Aggregator<Double> product(String name) {
    return registry.ask(Means.product(checked(name)));
  }

  @Override
  public Aggregator<Double> weightedAverage(String name, String weight) {
    return registry.ask(Means.weighted(checked(name), checked(weight)));
  }

  @Override
  public Aggregator<List<Double>> averageVector(String name, int length) {
    return registry.ask(Means.vector(checked(name), length));
  }

  @Override
  public Aggregator<Double> geometricMean(String name) {
    return registry.ask(Means.geometric(checked(name)));
  }

  @Override
  public Aggregator<Double> harmonicMean(String name) {
    return registry.ask(Means.harmonic(checked(name)));
  }

  @Override
  public Aggregator<Double> quadraticMean(String name) {
    return registry.ask(Means.moment(checked(name), 2, mean -> Math.sqrt(Math.max(0, mean))));
  }

  @Override
  public Aggregator<Double> moment(String name, int k) {
    return registry.ask(Means.moment(checked(name), k, mean -> mean));
  }

  @Override
  public Aggregator<Double> centralMoment(String name, int k) {
    return registry.ask(Means.centralMoment(checked(name), k, moment -> moment));
  }

  @Override
  public Aggregator<Double> standardDeviation(String name) {
    return registry.ask(Means.centralMoment(checked(name), 2, Math::sqrt));
  }

  @Override
  public Aggregator<Double> min(String name) {
    return registry.ask(Orders.best(Kind.LOWEST, checked(name), 1, best -> best.get(0).value()));
  }

  @Override
  public Aggregator<Double> max(String name) {
    return registry.ask(Orders.best(Kind.HIGHEST, checked(name), 1, best -> best.get(0).value()));
  }

  @Override
  public Aggregator<Holder> argMin(String name) {
    return registry.ask(Orders.best(Kind.LOWEST, checked(name), 1, best -> best.get(0)));
  }

  @Override
  public Aggregator<Holder> argMax(String name) {
    return registry.ask(Orders.best(Kind.HIGHEST, checked(name), 1, best -> best.get(0)));
  }

  @Override
  public Aggregator<List<Holder>> top(String name, int k) {
    return registry.ask(Orders.best(Kind.HIGHEST, checked(name), k, best -> best));
  }

  @Override
  public Aggregator<List<Holder>> bottom(String name, int k) {
    return registry.ask(Orders.best(Kind.LOWEST, checked(name), k, best -> best));
  }

  @Override
  public Aggregator<Peer> leader() {
    return registry.ask(Orders.leader());
  }

  @Override
  public Aggregator<Double> quantile(String name, double rank) {
    return registry.ask(Orders.quantile(checked(name), rank));
  }

  @Override
  public Aggregator<Ranks> ranks(String name) {
    return registry.ask(Orders.ranks(checked(name)));
  }

  @Override
  public Aggregator<List<Long>> histogram(String name, double... bounds) {
    return registry.ask(Tables.histogram(checked(name), bounds));
  }

  @Override
  public Aggregator<SortedMap<String, Double>> votes(String label) {
    return registry.ask(Tables.votes(checked(label)));
  }

  @Override
  public Aggregator<SortedMap<String, Long>> countBy(String label) {
    return registry.ask(Tables.countBy(checked(label)));
  }

  @Override
  public Aggregator<SortedMap<String, Double>> averageBy(String label, String name) {
    return registry.ask(Tables.averageBy(checked(label), checked(name)));
  }

  @Override
  public <T> Aggregator<T> aggregate(AggregateFunction<T> function, String name) {
    OwnFunction<T> own = OwnFunction.of(function);
    if (!registry.knows(own)) {
      throw new IllegalArgumentException(
          "the function " + own.name() + " was not added to this node's settings");
    }
    return registry.ask(own.question(checked(name)));
  }

  private static String checked(String name) {
    return wellFormed("the name", name);
  }

  /** Half of a surrogate pair would reach the other nodes as a different text. */
  static String wellFormed(String what, String text) {
    if (Checks.name(what, text)
        .codePoints()
        .anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
      throw new IllegalArgumentException(what + " must not hold half of a surrogate pair");
    }
    return text;
  }
}
