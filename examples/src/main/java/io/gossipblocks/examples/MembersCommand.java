package io.gossipblocks.examples;

import io.gossipblocks.api.Member;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.experiment.Some;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Limits;
import io.gossipblocks.examples.members.MemberLog;
import io.gossipblocks.examples.output.Csv;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the member list on a cluster that has settled, and notes all that each node hears. */
@Command(
    name = "members",
    description = "Lets every node list all members, and shows who hears of which change when.",
    footer = "%nExample: examples/run members --nodes 500 --crash 0.01@10 --deaf 5@20 --out out")
final class MembersCommand implements Runnable {
  private static final int MAX_NODES = 20_000;
  private static final int SETTLING_CYCLES = 60;
  private static final int CYCLES_PER_TURN = 20;

  @Option(
      names = "--deaf",
      paramLabel = "K@CYCLE",
      description = "The first K nodes hear nothing for 20 cycles, then all for 20, and so on.")
  @Nullable Some deaf;

  @Option(
      names = "--lossy",
      paramLabel = "K@CYCLE",
      description = "The last K nodes lose 80%% of what they send.")
  @Nullable Some lossy;

  @Mixin SimFlags flags = new SimFlags(/* defaultNodes= */ 300, /* defaultCycles= */ 60);

  @Override
  public void run() {
    int nodes = flags.nodes();
    BadInput.requireRange("--nodes", nodes, 1, MAX_NODES);
    Some deafOnes = checked("--deaf", deaf);
    Some lossyOnes = checked("--lossy", lossy);
    Limits.requireNodes(nodes, 20_000 + (flags.isGiven("--wire") ? 200L : 40L) * nodes);
    Experiment experiment = new Experiment(flags, nodes);
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> peers = experiment.sampler();
    Deployment<Members> lists = sim.deploy(node -> node.install(Membership.over(peers.on(node))));
    sim.runUntil(() -> lists.live().stream().allMatch(l -> isSettled(l, nodes)), SETTLING_CYCLES);
    MemberLog log = new MemberLog(experiment, lists);

    List<SimNode> first = sim.liveNodes();
    experiment.run(
        cycle -> {
          boolean isDeaf =
              cycle >= deafOnes.cycle() && (cycle - deafOnes.cycle()) / CYCLES_PER_TURN % 2 == 0;
          for (SimNode node : first) {
            boolean hears = !(isDeaf && node.index() < deafOnes.nodes());
            boolean loses = cycle >= lossyOnes.cycle() && node.index() >= nodes - lossyOnes.nodes();
            node.link().loss(loses ? 0.8 : 0, hears ? 0 : 1);
          }
        });

    log.finish();
    experiment.nodesCsv("node,members", node -> Csv.row(node.index(), lists.on(node).all().size()));
  }

  private static boolean isSettled(Members list, int nodes) {
    return list.all().stream().filter(m -> m.status() == Member.Status.ALIVE).count() == nodes;
  }

  private Some checked(String flag, @Nullable Some some) {
    if (some == null) {
      return new Some(0, 0);
    }
    BadInput.requireRange("the nodes of " + flag, some.nodes(), 0, flags.nodes());
    BadInput.requireRange("the cycle of " + flag, some.cycle(), 0, flags.cycles());
    return some;
  }
}
