package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;
import static io.gossipblocks.system.swarm.Judge.requireReady;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.Holder;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Result;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;

/** Every node publishes a changing value and counts; the seeds ask for some other functions too. */
final class AggregationWorkload implements Workload {
  private static final String X = "x";

  /** A query, and whether its result is right for the sorted values. */
  private record Question<T>(
      String name, Function<Aggregation, Aggregator<T>> ask, BiPredicate<T, double[]> isRight) {}

  private record Asked<T>(Question<T> question, Aggregator<T> aggregator) {}

  private static final class Member {
    final List<Asked<?>> asked = new ArrayList<>();
    Aggregation stats;
    double value;
  }

  private final Cluster cluster;
  private final Dice dice;
  private final int distinctValues;
  private final List<Question<?>> questions = new ArrayList<>(allQuestions());
  private final Deployment<Member> members;
  private int lives;
  private int newNodesEpoch;

  /** The longest that any node has had. */
  private int epoch;

  AggregationWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    epoch = dice.oneOf(30, 30, 24);
    newNodesEpoch = epoch;
    distinctValues = dice.oneOf(3, 1_000_000);
    questions.subList(1, questions.size()).removeIf(question -> dice.chance(0.7));
    members = cluster.deploy(node -> install(node, peers.apply(node)));
  }

  private List<Question<?>> allQuestions() {
    return List.of(
        new Question<>("count", Aggregation::count, (n, xs) -> n == xs.length),
        new Question<>("average", s -> s.average(X), (r, xs) -> isNear(r, mean(xs, 1))),
        new Question<>("sum", s -> s.sum(X), (r, xs) -> isNear(r, mean(xs, 1) * xs.length)),
        new Question<>(
            "variance",
            s -> s.variance(X),
            (r, xs) -> isNear(r + Math.pow(mean(xs, 1), 2), mean(xs, 2))),
        new Question<>("harmonic", s -> s.harmonicMean(X), (r, xs) -> isNear(1 / r, mean(xs, -1))),
        new Question<>("min", s -> s.min(X), (r, xs) -> r == xs[0]),
        new Question<>("max", s -> s.argMax(X), (r, xs) -> r.value() == xs[xs.length - 1]),
        new Question<>("median", s -> s.median(X), AggregationWorkload::isMedian),
        new Question<>(
            "histogram",
            s -> s.histogram(X, 1.5),
            (r, xs) -> r.equals(List.of(upTo(1.5, xs), xs.length - upTo(1.5, xs)))),
        new Question<>(
            "countBy",
            s -> s.countBy("half"),
            (r, xs) -> r.getOrDefault("low", 0L) == upTo(1.5, xs)),
        new Question<>(
            "vector",
            s -> s.averageVector("powers", 2),
            (r, xs) -> isNear(r.get(0), mean(xs, 1)) && isNear(r.get(1), mean(xs, 2))),
        new Question<>("leader", Aggregation::leader, (r, xs) -> r.equals(leader())));
  }

  private Member install(SimNode node, PeerSampler peers) {
    lives++;
    Member member = new Member();
    member.stats = cluster.install(node, Aggregation.over(peers).epoch(newNodesEpoch));
    set(node, member);
    for (Question<?> question : cluster.isSeed(node) ? questions : questions.subList(0, 1)) {
      member.asked.add(ask(node, member.stats, question));
    }
    return member;
  }

  private <T> Asked<T> ask(SimNode node, Aggregation stats, Question<T> question) {
    Aggregator<T> aggregator = question.ask().apply(stats);
    aggregator.onChange(value -> checkIsReal(node, question, value));
    aggregator.onResult(
        result -> {
          require(!result.age().isNegative(), "%s has a result from the future", node);
          Object value = result.hasValue() ? result.value() : null;
          checkIsReal(node, question, value);
          if (value instanceof Long count && isUndisturbed(result)) {
            require(count == cluster.size(), "%s has counted %d nodes under loss", node, count);
          }
        });
    return new Asked<>(question, aggregator);
  }

  private void checkIsReal(SimNode node, Question<?> question, Object value) {
    if (value instanceof Holder holder) {
      cluster.judge.requireNoted(node, "input", holder.peer(), holder.value());
    } else if (value instanceof Peer leader) {
      cluster.judge.requireNoted(node, "life", leader);
    } else if (value instanceof Double number) {
      require(Double.isFinite(number), "%s has a %s of %s", node, question.name(), number);
    }
  }

  /**
   * Lost and repeated messages must not spoil an epoch that all nodes began together. A relay that
   * is added after the faults has not.
   */
  private boolean isUndisturbed(Result<?> result) {
    return cluster.plan.isGentle()
        && cluster.size() == cluster.plan.size()
        && cluster.judge.keepsRecords()
        && result.epoch() > 0;
  }

  private void set(SimNode node, Member member) {
    member.value = 1 + (double) dice.between(0, distinctValues) / distinctValues;
    cluster.judge.note("input", node.self(), member.value);
    member.stats.set(X, member.value);
    member.stats.setVector("powers", member.value, member.value * member.value);
    member.stats.set("half", member.value <= 1.5 ? "low" : "high");
  }

  Aggregation statsOf(SimNode node) {
    return members.on(node).stats;
  }

  int epoch() {
    return epoch;
  }

  /** Nodes with the earlier epoch may stay, since the cluster must do with both. */
  @Override
  public void changeSettings() {
    newNodesEpoch = newNodesEpoch == 30 ? 24 : 30;
    epoch = Math.max(epoch, newNodesEpoch);
  }

  @Override
  public void act(SimNode node) {
    set(node, members.on(node));
    if (dice.chance(0.1)) {
      Asked<?> asked = dice.among(members.on(node).asked);
      cluster.judge.watch(
          node,
          "a fresh answer",
          asked.aggregator().now(),
          fresh -> checkFresh(node, asked, fresh),
          failure -> {});
    }
  }

  /** Whatever the faults, no life is counted twice, and a mean of some inputs is in their range. */
  private void checkFresh(SimNode node, Asked<?> asked, Result<?> fresh) {
    if (cluster.judge.keepsRecords()) {
      require(
          fresh.nodes() >= 1 && fresh.nodes() <= lives,
          "%s has heard from %d of %d lives",
          node,
          fresh.nodes(),
          lives);
      checkIsReal(node, asked.question(), fresh.value());
      if (asked.question().name().equals("sum")) {
        double mean = (Double) fresh.value() / fresh.nodes();
        require(
            mean >= 1 && mean <= 2, "%s has the sum %s of %d nodes", node, fresh, fresh.nodes());
      }
    }
  }

  @Override
  public void exercise() {
    SimNode node = dice.among(cluster.live());
    Result<Double> fresh = cluster.sim.await(statsOf(node).sum(X).now());
    double exact = members.live().stream().mapToDouble(m -> m.value).sum();
    // A node that is in few views can be missed, but only once they cannot hold everybody.
    int missed = cluster.size() - (int) fresh.nodes();
    require(missed >= 0 && missed <= cluster.size() / 16, "%s has missed %d nodes", node, missed);
    double lacking = exact - fresh.value();
    require(
        lacking > missed - 1e-9 && lacking < 2 * missed + 1e-9,
        "%s has the fresh sum %s",
        node,
        fresh);
  }

  /** The running epoch is spoilt, and a quantile takes three more to become sharp. */
  @Override
  public int patience() {
    return 4 * epoch + 4;
  }

  @Override
  public void checkConverged() {
    double[] values = members.live().stream().mapToDouble(m -> m.value).sorted().toArray();
    for (SimNode node : cluster.live()) {
      requireReady(node, statsOf(node));
      members.on(node).asked.forEach(asked -> check(node, asked, values));
    }
  }

  private <T> void check(SimNode node, Asked<T> asked, double[] values) {
    Result<T> result = asked.aggregator().result().orElse(null);
    boolean isRight =
        result != null
            && result.hasValue()
            && result.age().compareTo(cluster.plan.cycles(epoch + 2)) <= 0
            && asked.question().isRight().test(result.value(), values);
    String name = asked.question().name();
    require(isRight, "%s of %d nodes has the %s %s", node, values.length, name, result);
    Optional<T> current = asked.aggregator().current();
    boolean isCurrent =
        current.filter(value -> asked.question().isRight().test(value, values)).isPresent();
    require(isCurrent, "%s of %d nodes has the current %s %s", node, values.length, name, current);
  }

  private Peer leader() {
    Comparator<Peer> byId = (a, b) -> Long.compareUnsigned(a.id(), b.id());
    return cluster.live().stream().map(SimNode::self).min(byId).orElseThrow();
  }

  private static boolean isMedian(double found, double[] sorted) {
    int n = sorted.length;
    if (n <= 31) {
      return isNear(found, (sorted[(n - 1) / 2] + sorted[n / 2]) / 2);
    }
    return found >= sorted[(int) (0.48 * n) - 1] && found <= sorted[(int) (0.52 * n) + 1];
  }

  private static boolean isNear(double found, double exact) {
    return Math.abs(found - exact) <= 1e-3 * exact;
  }

  private static double mean(double[] values, int power) {
    return Arrays.stream(values).map(x -> Math.pow(x, power)).average().orElseThrow();
  }

  private static long upTo(double bound, double[] values) {
    return Arrays.stream(values).filter(x -> x <= bound).count();
  }
}
