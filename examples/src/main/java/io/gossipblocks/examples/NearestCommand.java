package io.gossipblocks.examples;

import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.apps.NearestReplica;
import io.gossipblocks.examples.apps.NearestReplica.Site;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Limits;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.overlay.Neighbour;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "nearest",
    description = "Lets nodes at random places on a map find their nearest replica.",
    footer = "%nExample: examples/run nearest --nodes 300 --crash 0.3@15 --out out")
final class NearestCommand implements Runnable {
  private static final int BYTES_PER_NODE = 40_000;

  @Mixin SimFlags flags = new SimFlags(300, 40);

  @Option(names = "--every", paramLabel = "K", description = "Each K-th node has a replica.")
  int every = 15;

  @Override
  public void run() {
    BadInput.requireRange("--every", every, 2, 10_000);
    Limits.requireNodes(flags.nodes(), BYTES_PER_NODE);
    Experiment experiment = new Experiment(flags, flags.nodes());
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> peers = experiment.sampler();
    Deployment<NearestReplica> choosers =
        sim.deploy(node -> new NearestReplica(node, peers.on(node), place(node, sim.random())));

    experiment.figure("right", () -> shareRight(choosers.live()));
    experiment.run();

    new ResultTable("", "reached", "exact")
        .row(
            "clients with their nearest replica",
            ResultTable.percent(experiment.last("right")),
            "100%")
        .print();
    experiment.nodesCsv(
        "node,x,y,replica",
        node -> {
          NearestReplica chooser = choosers.on(node);
          Integer chosen = chooser.choose().map(it -> sim.indexOf(it.peer())).orElse(null);
          return row(node.index(), chooser.here().x(), chooser.here().y(), chosen);
        });
    experiment.plot(
        new Plot("Clients with their nearest replica", "cycle", "share of clients")
            .line("", experiment.series("cycle"), experiment.series("right")),
        map(choosers.live()));
  }

  private Site place(SimNode node, RandomGenerator random) {
    return new Site(random.nextDouble(), random.nextDouble(), node.index() % every == 0);
  }

  private static double shareRight(List<NearestReplica> all) {
    List<Site> replicas = replicas(all);
    return clients(all).stream()
        .mapToInt(
            client -> {
              Optional<Site> nearest =
                  replicas.stream().min(Comparator.comparingDouble(client.here()::distanceTo));
              return client.choose().map(Neighbour::profile).equals(nearest) ? 1 : 0;
            })
        .average()
        .orElse(Double.NaN);
  }

  private static Plot map(List<NearestReplica> all) {
    List<double[]> links = new ArrayList<>();
    for (NearestReplica client : clients(all)) {
      Site from = client.here();
      client
          .choose()
          .map(Neighbour::profile)
          .ifPresent(to -> links.add(new double[] {from.x(), from.y(), to.x(), to.y()}));
    }
    List<Site> replicas = replicas(all);
    return new Plot("Each client's choice at the end", "x", "y")
        .links(links)
        .points(
            "replicas",
            replicas.stream().mapToDouble(Site::x).toArray(),
            replicas.stream().mapToDouble(Site::y).toArray());
  }

  private static List<NearestReplica> clients(List<NearestReplica> all) {
    return all.stream().filter(node -> !node.here().replica()).toList();
  }

  private static List<Site> replicas(List<NearestReplica> all) {
    return all.stream().map(NearestReplica::here).filter(Site::replica).toList();
  }
}
