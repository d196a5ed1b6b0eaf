package io.gossipblocks.examples.sampling;

import static io.gossipblocks.examples.output.Csv.row;
import static io.gossipblocks.examples.output.ResultTable.percent;

import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sampling.Searcher.Hit;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Records searches that run one at a time, so that each message is put down to the right one. */
public final class SearchLog {
  private record Outcome(boolean found, double hops, long messages, double millis) {}

  private record Ended(Optional<Hit> hit, Duration at) {}

  private final Experiment experiment;
  private final Simulator sim;
  private final List<Outcome> outcomes = new ArrayList<>();
  private @Nullable CompletableFuture<Ended> running;
  private List<SimNode> witnesses = List.of();
  private Duration startedAt = Duration.ZERO;
  private long sentBefore;

  public SearchLog(Experiment experiment) {
    this.experiment = experiment;
    this.sim = experiment.sim();
  }

  /** Follows a search that has just been started. One that fails has found nothing. */
  public void follow(CompletableFuture<Optional<Hit>> search) {
    witnesses = sim.liveNodes();
    sentBefore = sent();
    startedAt = sim.elapsed();
    running =
        search.exceptionally(e -> Optional.empty()).thenApply(hit -> new Ended(hit, sim.elapsed()));
  }

  /** Returns whether the last search has ended, and its stragglers have had time to. */
  public boolean isIdle() {
    if (running != null && running.isDone()) {
      Ended ended = running.join();
      if (sim.elapsed().minus(ended.at()).compareTo(sim.timing().cycle().dividedBy(2)) >= 0) {
        double hops = ended.hit().map(hit -> (double) hit.hops()).orElse(Double.NaN);
        double millis = ended.at().minus(startedAt).toNanos() / 1e6;
        outcomes.add(new Outcome(ended.hit().isPresent(), hops, sent() - sentBefore, millis));
        running = null;
      }
    }
    return running == null;
  }

  /** Prints the table, and writes the files. */
  public void show(int copies) {
    List<Outcome> hits = outcomes.stream().filter(Outcome::found).toList();
    // Asking distinct nodes at random finds one of k copies after this many on average.
    double blindProbes = copies == 0 ? Double.NaN : (witnesses.size() + 1.0) / (copies + 1);
    String found = outcomes.isEmpty() ? null : percent(hits.size() / (double) outcomes.size());
    new ResultTable("", "reached", "asking one by one")
        .row("searches", outcomes.size(), null)
        .row("found", found, percent(copies == 0 ? 0 : 1))
        .row("messages, mean", mean(outcomes, o -> (double) o.messages()), 2 * (blindProbes - 1))
        .row("hops to the hit, mean", mean(hits, Outcome::hops), null)
        .row("ms to the hit, mean", mean(hits, Outcome::millis), null)
        .print();

    experiment.csv(
        "searches.csv",
        "found,hops,messages,millis",
        outcomes.stream().map(o -> row(o.found(), o.hops(), o.messages(), o.millis())));
    experiment.nodesCsv("node,messages", node -> row(node.index(), sent(node)));
    double[] byHops =
        new double[1 + (int) hits.stream().mapToDouble(Outcome::hops).max().orElse(0)];
    hits.forEach(hit -> byHops[(int) hit.hops()]++);
    experiment.plot(
        new Plot("Distance to the hit", "hops", "searches")
            .bars("", Plot.indices(byHops.length), byHops),
        new Plot("Cost of each search", "ms to the result", "messages")
            .points(
                "",
                outcomes.stream().mapToDouble(Outcome::millis).toArray(),
                outcomes.stream().mapToDouble(o -> (double) o.messages()).toArray()));
  }

  private long sent() {
    return witnesses.stream().mapToLong(SearchLog::sent).sum();
  }

  private static long sent(SimNode node) {
    return node.counters().getOrDefault("search.sent", 0L);
  }

  private static double mean(List<Outcome> outcomes, ToDoubleFunction<Outcome> figure) {
    return outcomes.stream().mapToDouble(figure).average().orElse(Double.NaN);
  }
}
