package io.gossipblocks.examples;

import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.apps.ShardedCache;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Limits;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.util.BitSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "cache",
    description = "Reads random keys through a cache that is sharded over a DHT.",
    footer = "%nExample: examples/run cache --nodes 100 --crash 0.25@40 --out out")
final class CacheCommand implements Runnable {
  private static final int BYTES_PER_NODE = 30_000;
  private static final int JOINING_CYCLES = 60;

  @Mixin SimFlags flags = new SimFlags(100, 80);

  @Option(names = "--keys", paramLabel = "N", description = "Keys in the database.")
  int keys = 1000;

  @Option(names = "--reads", paramLabel = "N", description = "Reads a cycle, by random nodes.")
  int reads = 200;

  private final BitSet wanted = new BitSet();
  private long loads;
  private long right;
  private long wrong;

  @Override
  public void run() {
    BadInput.requireRange("--keys", keys, 1, 1_000_000);
    BadInput.requireRange("--reads", reads, 0, 10_000);
    Limits.requireNodes(flags.nodes(), BYTES_PER_NODE);
    Experiment experiment = new Experiment(flags, flags.nodes());
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> peers = experiment.sampler();
    Deployment<ShardedCache> caches =
        sim.deploy(node -> new ShardedCache(node, peers.on(node), this::load));
    sim.runUntil(() -> caches.live().stream().allMatch(c -> c.ready().isDone()), JOINING_CYCLES);

    experiment.figure("answers", () -> (double) right);
    experiment.figure("loads", () -> (double) loads);
    experiment.run(
        cycle -> {
          for (int i = 0; i < reads && cycle < flags.cycles(); i++) {
            read(caches.on(sim.randomNode()), sim.random().nextInt(keys));
          }
        });

    long asked = (long) reads * flags.cycles();
    new ResultTable("", "reached", "ideal")
        .row("right answers", right, asked)
        .row("wrong answers", wrong, 0)
        .row("failed or unanswered", asked - right - wrong, 0)
        .row("loads from the database", loads, wanted.cardinality())
        .print();
    experiment.nodesCsv("node,entries", node -> row(node.index(), caches.on(node).localEntries()));
    double[] cycles = experiment.series("cycle");
    experiment.plot(
        new Plot("What the cache spares the database", "cycle", "reads in a cycle")
            .line("answered", cycles, gains(experiment.series("answers")))
            .line("loaded from the database", cycles, gains(experiment.series("loads"))));
  }

  private String load(String name) {
    loads++;
    return valueOf(name);
  }

  private void read(ShardedCache cache, int key) {
    wanted.set(key);
    String name = "key " + key;
    var unused = cache.get(name).thenAccept(value -> judge(name, value));
  }

  private void judge(String name, String value) {
    if (value.equals(valueOf(name))) {
      right++;
    } else {
      wrong++;
    }
  }

  private static String valueOf(String name) {
    return "the value of " + name;
  }

  private static double[] gains(double[] totals) {
    double[] gains = new double[totals.length];
    for (int cycle = 1; cycle < totals.length; cycle++) {
      gains[cycle] = totals[cycle] - totals[cycle - 1];
    }
    return gains;
  }
}
