package io.gossipblocks.aggregation;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Result;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Simulated nodes with an aggregation, in which node i has the i-th value as "x". */
public final class Cluster {
  public final Simulator sim;
  public final Deployment<Aggregation> stats;

  private Cluster(
      Simulator sim,
      Function<SimNode, PeerSampler> peers,
      double[] values,
      UnaryOperator<AggregationSettings> settings) {
    this.sim = sim;
    this.stats =
        sim.deploy(
            node -> {
              Aggregation own = node.install(settings.apply(Aggregation.over(peers.apply(node))));
              if (node.index() < values.length) {
                own.set("x", values[node.index()]);
              }
              return own;
            });
  }

  /** Starts a cluster in wire mode over perfect sampling. */
  public static Cluster of(double... values) {
    return of(Simulator.builder(), settings -> settings, values);
  }

  public static Cluster of(
      Simulator.Builder builder, UnaryOperator<AggregationSettings> settings, double... values) {
    Simulator sim = builder.build();
    Arrays.stream(values).forEach(value -> sim.newNode().seeds(List.of()).start());
    return new Cluster(sim, node -> uniform(sim, node), values, settings);
  }

  /** Starts a cluster in plain mode over perfect sampling. */
  static Cluster plain(long seed, double... values) {
    return of(Simulator.builder().seed(seed).wireMode(false), settings -> settings, values);
  }

  /** Starts a cluster in plain mode over a Newscast that has settled. */
  static Cluster overNewscast(long seed, double... values) {
    Simulator sim = Simulator.builder().seed(seed).wireMode(false).build();
    sim.addNodes(values.length);
    Deployment<PeerSampler> peers = sim.deploy(node -> node.install(Newscast.create()));
    sim.runCycles(15);
    return new Cluster(sim, peers::on, values, settings -> settings);
  }

  public <T> Deployment<Aggregator<T>> askEverywhere(
      Function<Aggregation, Aggregator<T>> question) {
    return sim.deploy(node -> question.apply(stats.on(node)));
  }

  /** Returns each live node's last value. */
  public static <T> List<T> values(Deployment<Aggregator<T>> asked) {
    return results(asked).stream().map(Result::value).toList();
  }

  static <T> List<Result<T>> results(Deployment<Aggregator<T>> asked) {
    return asked.live().stream().map(each -> each.result().orElseThrow()).toList();
  }

  static double[] indicator(int place, int length) {
    return IntStream.range(0, length).mapToDouble(i -> i == place ? 1 : 0).toArray();
  }

  static double[] logNormal(long seed, int count) {
    SplittableRandom random = new SplittableRandom(seed);
    return DoubleStream.generate(() -> Math.exp(random.nextGaussian())).limit(count).toArray();
  }

  /** Returns the sampler that the theory assumes: any other live node, equally likely. */
  public static PeerSampler uniform(Simulator sim, SimNode self) {
    return new PeerSampler() {
      @Override
      public Optional<Peer> sample() {
        for (int attempt = 0; attempt < 64; attempt++) {
          SimNode other = sim.randomNode();
          if (other != self) {
            return Optional.of(other.self());
          }
        }
        return Optional.empty();
      }

      @Override
      public List<Peer> sample(int count) {
        return Stream.generate(sim::randomNode)
            .filter(other -> other != self)
            .distinct()
            .limit(Math.min(count, sim.liveNodes().size() - 1))
            .map(SimNode::self)
            .toList();
      }

      @Override
      public List<Peer> view() {
        throw new UnsupportedOperationException();
      }

      @Override
      public Subscription onViewChange(Consumer<? super List<Peer>> listener) {
        throw new UnsupportedOperationException();
      }

      @Override
      public CompletableFuture<Void> ready() {
        return CompletableFuture.completedFuture(null);
      }
    };
  }
}
