package io.gossipblocks.examples.sampling;

import static io.gossipblocks.examples.output.ResultTable.percent;

import io.gossipblocks.api.Peer;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sampling.Topic;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Records which node heard which broadcast, and when. */
public final class Deliveries {
  private record Id(Peer origin, long sequence) {}

  /** One message's way through the cluster. It starts when its own origin hears it. */
  private static final class Spread {
    final long startMillis;
    final int audience;
    final BitSet heardBy = new BitSet();
    int withinACycle;
    long lastMillis;

    Spread(long startMillis, int audience) {
      this.startMillis = startMillis;
      this.audience = audience;
    }
  }

  private final Experiment experiment;
  private final Simulator sim;
  private final List<SimNode> founders;
  private final Map<Id, Spread> spreads = new LinkedHashMap<>();
  private final Map<SimNode, Integer> delivered = new HashMap<>();
  private final List<CompletableFuture<Void>> published = new ArrayList<>();
  private long[] heardAfterMillis = new long[1];
  private long total;

  /** Adds its figure to an experiment whose first nodes have been added. */
  public Deliveries(Experiment experiment) {
    this.experiment = experiment;
    this.sim = experiment.sim();
    this.founders = sim.liveNodes();
    experiment.figure("delivered", () -> (double) total);
  }

  public void sending(CompletableFuture<Void> outcome) {
    published.add(outcome);
  }

  public void heard(SimNode node, Topic.Message<?> message) {
    long now = sim.elapsed().toMillis();
    Spread spread =
        spreads.computeIfAbsent(
            new Id(message.origin(), message.sequence()),
            id -> new Spread(now, sim.liveNodes().size()));
    int millis = (int) (now - spread.startMillis);
    spread.heardBy.set(node.index());
    spread.withinACycle += millis <= sim.timing().cycle().toMillis() ? 1 : 0;
    spread.lastMillis = millis;
    if (millis >= heardAfterMillis.length) {
      heardAfterMillis = Arrays.copyOf(heardAfterMillis, millis + 1);
    }
    heardAfterMillis[millis]++;
    delivered.merge(node, 1, Integer::sum);
    total++;
  }

  public int delivered(SimNode node) {
    return delivered.getOrDefault(node, 0);
  }

  public long distinct(SimNode node) {
    return spreads.values().stream().filter(spread -> spread.heardBy.get(node.index())).count();
  }

  public static long payloads(SimNode node) {
    return node.counters().getOrDefault("broadcast.payloads-received", 0L);
  }

  /** Prints the table, and draws the plot. Nodes that came or went are not expected to hear all. */
  public void show() {
    List<SimNode> stayed = founders.stream().filter(SimNode::isAlive).toList();
    long sent = spreads.size();
    long payloads = stayed.stream().mapToLong(Deliveries::payloads).sum();
    double[] soon = sorted(spread -> Math.min(1, spread.withinACycle / (double) spread.audience));
    double[] last = sorted(spread -> (double) spread.lastMillis);
    new ResultTable("", "reached", "ideal")
        .row("messages sent", sent, published.size())
        .row("refused", published.stream().filter(f -> f.isCompletedExceptionally()).count(), 0)
        .row(
            "nodes that heard all",
            stayed.stream().filter(n -> distinct(n) == sent).count(),
            stayed.size())
        .row(
            "heard twice",
            sim.liveNodes().stream().mapToLong(n -> delivered(n) - distinct(n)).sum(),
            0)
        .row("copies a node and message", payloads / ((double) stayed.size() * sent), 1)
        .row("within a cycle, median", sent == 0 ? null : percent(soon[soon.length / 2]), "100%")
        .row("within a cycle, worst", sent == 0 ? null : percent(soon[0]), "100%")
        .row("ms to the last node, median", sent == 0 ? null : last[last.length / 2], null)
        .print();

    double[] waiting = new double[heardAfterMillis.length];
    long left = total;
    for (int millis = 0; millis < waiting.length; millis++) {
      left -= heardAfterMillis[millis];
      waiting[millis] = left / (double) total;
    }
    double[] bytes = experiment.series("bytes");
    double[] live = experiment.series("live");
    experiment.plot(
        new Plot("Still waiting for a message", "ms since it was published", "share of deliveries")
            .logY()
            .line("", Plot.indices(waiting.length), waiting),
        new Plot("Traffic, with sampling", "cycle", "bytes sent by a node")
            .bars(
                "",
                experiment.series("cycle"),
                IntStream.range(0, bytes.length).mapToDouble(i -> bytes[i] / live[i]).toArray()));
  }

  private double[] sorted(ToDoubleFunction<Spread> figure) {
    return spreads.values().stream().mapToDouble(figure).sorted().toArray();
  }
}
