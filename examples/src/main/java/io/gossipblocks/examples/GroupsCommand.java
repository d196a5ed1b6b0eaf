package io.gossipblocks.examples;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.apps.Tiers;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Limits;
import io.gossipblocks.examples.output.Csv;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs {@link Tiers}: capacities change, nodes move, and a ring comes and goes in the top tier. */
@Command(
    name = "groups",
    description = "Moves nodes between groups as their slices change, and raises a DHT in one.",
    footer = "%nExample: examples/run groups --nodes 300 --tiers 5 --out out")
final class GroupsCommand implements Runnable {
  @Option(names = "--tiers", paramLabel = "K", description = "Groups, by the nodes' capacities.")
  int tiers = 3;

  @Mixin SimFlags flags = new SimFlags(/* defaultNodes= */ 120, /* defaultCycles= */ 240);

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The table shows whether the orders arrived.
  public void run() {
    BadInput.requireRange("--tiers", tiers, 1, 1000);
    Limits.requireNodes(flags.nodes(), 80_000);
    Experiment experiment = new Experiment(flags, flags.nodes());
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> peers = experiment.sampler();
    Deployment<Tiers> apps =
        sim.deploy(node -> new Tiers(node, peers.on(node), sim.random().nextDouble(), tiers));
    experiment.figures("counting_right,top_tier,on_ring,ring_share", () -> measure(apps.live()));

    int sixth = flags.cycles() / 6;
    experiment.run(
        cycle -> {
          if (cycle == 2 * sixth) {
            apps.on(sim.randomNode()).raiseRing(tiers - 1);
          } else if (cycle == 3 * sixth) {
            apps.live().forEach(app -> app.setCapacity(sim.random().nextDouble()));
          } else if (cycle == flags.cycles() - sixth / 4) {
            apps.on(sim.randomNode()).takeRingDown();
          }
        });

    report(experiment, sixth);
    experiment.nodesCsv(
        "node,tier,size",
        node ->
            Csv.row(
                node.index(),
                apps.on(node).tier().orElse(null),
                apps.on(node).tierSize().orElse(null)));
  }

  private double[] measure(List<Tiers> apps) {
    long[] sizes = new long[tiers];
    apps.forEach(app -> app.tier().ifPresent(tier -> sizes[tier]++));
    List<DhtRouter> rings = apps.stream().flatMap(app -> app.ring().stream()).toList();
    long right =
        apps.stream()
            .filter(app -> app.tierSize().isPresent())
            .filter(app -> app.tierSize().equals(app.tier().map(tier -> sizes[tier])))
            .count();
    return new double[] {
      (double) right,
      (double) sizes[tiers - 1],
      rings.size(),
      rings.stream().flatMap(ring -> ring.ranges().stream()).mapToDouble(KeyRange::share).sum()
    };
  }

  private void report(Experiment experiment, int sixth) {
    ResultTable table =
        new ResultTable(
            "", "nodes", "count their tier right", "top tier", "on the ring", "of the keys owned");
    List<String> names = List.of("the ring is raised", "capacities have changed", "it is down");
    List<Integer> cycles =
        List.of(Math.max(0, 3 * sixth - 1), flags.cycles() - sixth / 4, flags.cycles());
    for (int i = 0; i < names.size(); i++) {
      int cycle = cycles.get(i);
      table.row(
          names.get(i),
          experiment.series("live")[cycle],
          experiment.series("counting_right")[cycle],
          experiment.series("top_tier")[cycle],
          experiment.series("on_ring")[cycle],
          ResultTable.percent(experiment.series("ring_share")[cycle]));
    }
    table.print();
    double[] x = experiment.series("cycle");
    experiment.plot(
        new Plot("Nodes move between tiers", "cycle", "nodes")
            .line("count their tier right", x, experiment.series("counting_right"))
            .line("in the top tier", x, experiment.series("top_tier"))
            .line("on its ring", x, experiment.series("on_ring")));
  }
}
