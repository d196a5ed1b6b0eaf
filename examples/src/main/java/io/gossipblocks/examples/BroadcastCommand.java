package io.gossipblocks.examples;

import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Limits;
import io.gossipblocks.examples.sampling.Deliveries;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Topic;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "broadcast",
    description =
        "Broadcasts from random nodes, and counts who hears what, how soon and how often.",
    footer = "%nExample: examples/run broadcast --nodes 2000 --messages 50 --loss 0.2 --out out")
final class BroadcastCommand implements Runnable {
  private static final int MAX_SIZE = 65_024;

  @Option(names = "--messages", paramLabel = "M", description = "Sent in the run's first half.")
  int messages = 100;

  @Option(names = "--size", paramLabel = "BYTES", description = "The size of each payload.")
  int size = 1000;

  @Option(names = "--fanout", paramLabel = "K", description = "Peers that each node tells.")
  int fanout = 8;

  @Mixin SimFlags flags = new SimFlags(500, 40);

  @Override
  public void run() {
    BadInput.requireRange("--messages", messages, 0, 1_000_000);
    BadInput.requireRange("--size", size, 0, MAX_SIZE);
    BadInput.requireRange("--fanout", fanout, 1, 64);
    Limits.requireNodes(flags.nodes(), 8000 + 600L * Math.min(messages, 32_768));
    Experiment experiment = new Experiment(flags, flags.nodes());
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> peers = experiment.sampler();
    Deliveries deliveries = new Deliveries(experiment);
    Deployment<Topic<byte[]>> topics =
        sim.deploy(
            node -> {
              Broadcast broadcast = Broadcast.over(peers.on(node)).fanout(fanout);
              Topic<byte[]> topic = node.install(broadcast).topic("example", Codec.bytes());
              topic.onMessage(message -> deliveries.heard(node, message));
              return topic;
            });

    Duration firstHalf = sim.timing().cycle().multipliedBy(flags.cycles()).dividedBy(2);
    for (int i = 0; i < messages; i++) {
      sim.schedule(
          firstHalf.multipliedBy(i).dividedBy(messages),
          () -> deliveries.sending(topics.on(sim.randomNode()).publish(new byte[size])));
    }
    experiment.run();

    deliveries.show();
    experiment.nodesCsv(
        "node,delivered,distinct,payloads",
        node ->
            row(
                node.index(),
                deliveries.delivered(node),
                deliveries.distinct(node),
                Deliveries.payloads(node)));
  }
}
