package io.gossipblocks.aggregation.internal.epoch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.Cluster;
import io.gossipblocks.aggregation.internal.epoch.Message.Bequest;
import io.gossipblocks.aggregation.internal.epoch.Message.Handover;
import io.gossipblocks.aggregation.internal.epoch.Message.OfChanges;
import io.gossipblocks.aggregation.internal.epoch.Message.OfWave;
import io.gossipblocks.aggregation.internal.epoch.Message.Offer;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Entrant;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Sums;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Ask;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Total;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Channel;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class AbsurdMessagesTest {
  private static final long[] EPOCHS = {
    0, 1, 2, 1L << 61, 1L << 62, (1L << 62) - 1, Long.MAX_VALUE
  };
  private static final Pace[] PACES = {
    null, Pace.DEFAULT, Pace.of(Pace.MIN_CYCLE, 1), Pace.of(Pace.MAX_CYCLE, 10_000)
  };
  private static final double[] NUMBERS = {0, -1, 1, Double.MAX_VALUE, -Double.MAX_VALUE, 1e-320};

  @Property(tries = 12)
  void theClusterIsRightAgainSoonAfterAbsurdEpochsAgesAndNumbers(@ForAll long seed) {
    assertRecovers(seed, false, 70);
  }

  /** An absurd pace leaves the end of two epochs to the ballot, which takes longer. */
  @Property(tries = 12)
  void andAfterAbsurdPacesBequestsChangesAndWaves(@ForAll long seed) {
    assertRecovers(seed, true, 110);
  }

  private static void assertRecovers(long seed, boolean withExtensions, int cycles) {
    SplittableRandom random = new SplittableRandom(seed);
    Simulator sim = Simulator.builder().seed(seed).build();
    sim.addNodes(5);
    SimNode stranger = sim.addNode();
    Channel<Message> channel =
        stranger.install(
            context ->
                context.channel("aggregation", MessageFormat.INSTANCE, (from, message) -> {}));
    var nodes = sim.liveNodes().subList(0, 5);
    var stats =
        nodes.stream()
            .map(node -> node.install(Aggregation.over(Cluster.uniform(sim, node)).epoch(20)))
            .toList();
    nodes.forEach(node -> stats.get(node.index()).set("x", node.index()));
    var averages = stats.stream().map(each -> each.average("x")).toList();
    var medians = stats.stream().map(each -> each.median("x")).toList();

    Tally blank = Sums.blank(Samples.AVERAGE, null);
    for (int i = 0; i < 12; i++) {
      Tally sane = Samples.mixed(random, 2, null);
      double[] numbers = new double[sane.numbers().length];
      Arrays.setAll(numbers, place -> NUMBERS[random.nextInt(NUMBERS.length)]);
      Tally absurd = new Tally(sane.layout(), numbers);
      int age = random.nextBoolean() ? 0 : Integer.MAX_VALUE;
      Pace pace = withExtensions ? PACES[random.nextInt(PACES.length)] : Pace.of(1_000_000_000, 20);
      Stamp stamp =
          new Stamp(
              EPOCHS[random.nextInt(EPOCHS.length)], age, i % 3 == 0, true, pace, pace == null);
      Tally sums = new Tally(blank.layout(), Arrays.copyOf(numbers, 2), Integer.MAX_VALUE);
      for (Message extension :
          List.of(
              new Bequest(stamp, i, absurd, Entrant.MAX_WEIGHT),
              new Offer(stamp, i, List.of(Query.LEADER)),
              new OfChanges(
                  i % 2 == 0, new Request(stamp, i, new Tally(sums.layout(), sums.numbers()), 1)),
              new OfWave(stamp, new Ask(age, Long.MIN_VALUE, age, blank)),
              new OfWave(stamp, new Total(age, Long.MIN_VALUE, sums, true, i % 2 == 0)))) {
        if (withExtensions) {
          channel.send(nodes.get(i % 5).self(), extension);
        }
      }
      averages.forEach(Aggregator::current);
      channel.send(
          nodes.get(i % 5).self(),
          random.nextBoolean()
              ? new Request(stamp, i, absurd)
              : new Handover(stamp, absurd, Delta.none(sane.layout())));
      sim.runCycles(random.nextInt(2));
      medians.forEach(
          median -> median.result().ifPresent(r -> assertThat(r.spread()).isBetween(0.0, 1.0)));
    }
    stranger.crash();
    sim.runCycles(cycles);

    for (int i = 0; i < 5; i++) {
      assertThat(averages.get(i).result().orElseThrow().value()).isCloseTo(2, within(1e-2));
      assertThat(averages.get(i).current().orElseThrow()).isCloseTo(2, within(2e-2));
      assertThat(medians.get(i).result().orElseThrow().value()).isEqualTo(2);
      assertThat(medians.get(i).result().orElseThrow().age().toSeconds()).isLessThan(22);
    }
    assertThat(sim.await(averages.get(0).now()).value()).isEqualTo(2);
  }
}
