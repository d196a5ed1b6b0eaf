package io.gossipblocks.aggregation.internal.epoch;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.Cluster;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Result;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Beside a node that a test has to play: one of release 0.1.0, or one with another cycle. */
class OtherNodesTest {
  private final Simulator sim = Simulator.builder().build();

  private List<Aggregation> start(int nodes) {
    return IntStream.range(0, nodes)
        .mapToObj(i -> sim.newNode().seeds(List.of()).start())
        .map(node -> node.install(Aggregation.over(Cluster.uniform(sim, node))))
        .toList();
  }

  /** Refuses every request, under the sender's epoch and this pace; with none, as 0.1.0 does. */
  private void addRefuser(Pace pace, int ageFactor) {
    List<Channel<Message>> own = new ArrayList<>();
    Channel.Receiver<Message> refuse =
        (from, message) -> {
          Stamp heard = message.stamp();
          Stamp stamp =
              new Stamp(
                  heard.epoch(),
                  heard.age() * ageFactor,
                  heard.isFounding(),
                  false,
                  pace,
                  pace == null);
          long id = message instanceof Request request ? request.id() : Message.Extension.PROBE_ID;
          own.get(0).reply(new Reply(stamp, id, null));
        };
    own.add(
        sim.addNode()
            .install(context -> context.channel("aggregation", MessageFormat.INSTANCE, refuse)));
  }

  @Test
  void aFreshAnswerLeavesOutAnOldNodeWithoutWaitingForIt() {
    List<Aggregation> stats = start(4);
    addRefuser(null, 1);

    assertThat(sim.await(stats.get(0).count().now()).nodes()).isEqualTo(4);
    assertThat(sim.elapsed()).isLessThan(Duration.ofMillis(300));
  }

  @Test
  void besideAnOldNodeCurrentValuesGoByEpochs() {
    List<Aggregation> stats = start(4);
    addRefuser(null, 1);
    stats.forEach(each -> each.set("x", 1));
    Aggregator<Double> average = stats.get(0).average("x");
    sim.runCycles(35);
    stats.forEach(each -> each.set("x", 2));

    sim.runCycles(20);
    assertThat(average.current()).contains(1.0);
    sim.runCycles(20);
    assertThat(average.current()).contains(2.0);
  }

  @Test
  void aNodeWithATenthOfTheCycleDoesNotHurryTheEpoch() {
    List<Aggregation> stats = start(4);
    addRefuser(Pace.of(100_000_000, 30), 10);
    List<Result<Long>> heard = new ArrayList<>();
    stats.get(0).count().onResult(heard::add);

    sim.runCycles(95);

    assertThat(heard).map(Result::value).containsExactly(4L, 4L, 4L);
  }

  @Test
  void aFastNodeWaitsForTheSlowEpochThatItHearsOf() {
    long second = 1_000_000_000;
    EpochClock fast = new EpochClock(Pace.of(second / 10, 30), 0);

    fast.hear(new Stamp(7, 10 * 256, false, false, Pace.DEFAULT, false), 100 * second);

    assertThat(fast.endsAt()).isEqualTo(120 * second);
    assertThat(fast.stamp(105 * second))
        .isEqualTo(new Stamp(7, 15 * 256, false, false, Pace.DEFAULT, false));
  }
}
