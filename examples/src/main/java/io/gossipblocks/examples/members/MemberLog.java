package io.gossipblocks.examples.members;

import io.gossipblocks.api.MemberChange;
import io.gossipblocks.api.Members;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.output.Csv;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;

/**
 * Keeps every change that a node's listener hears from now on, and holds the lists to the truth.
 */
public final class MemberLog {
  private record Event(long millis, int observer, MemberChange.Kind kind, int subject) {}

  private final Experiment experiment;
  private final List<Event> events = new ArrayList<>();

  /** Adds the columns to cycles.csv. */
  public MemberLog(Experiment experiment, Deployment<Members> lists) {
    this.experiment = experiment;
    Simulator sim = experiment.sim();
    Duration start = sim.elapsed();
    sim.deploy(
        node ->
            lists
                .on(node)
                .onChange(
                    change ->
                        events.add(
                            new Event(
                                sim.elapsed().minus(start).toMillis(),
                                node.index(),
                                change.kind(),
                                sim.indexOf(change.member().peer())))));
    experiment.figures(
        "fewest,most",
        () -> {
          IntSummaryStatistics sizes =
              lists.live().stream().mapToInt(list -> list.all().size()).summaryStatistics();
          return new double[] {sizes.getMin(), sizes.getMax()};
        });
  }

  /** Prints the tables, and writes events.csv and the plot. */
  public void finish() {
    new ResultTable("", "fewest", "most", "live")
        .row("members", experiment.last("fewest"), experiment.last("most"), experiment.last("live"))
        .print();
    ResultTable changes = new ResultTable("change", "members", "times heard", "last at, ms");
    for (MemberChange.Kind kind : MemberChange.Kind.values()) {
      List<Event> heard = events.stream().filter(event -> event.kind() == kind).toList();
      changes.row(
          nameOf(kind),
          heard.stream().mapToInt(Event::subject).distinct().count(),
          heard.size(),
          heard.isEmpty() ? null : heard.get(heard.size() - 1).millis());
    }
    changes.print();
    experiment.csv(
        "events.csv",
        "millis,observer,change,subject",
        events.stream().map(e -> Csv.row(e.millis(), e.observer(), nameOf(e.kind()), e.subject())));
    double[] cycles = experiment.series("cycle");
    experiment.plot(
        new Plot("The lists follow the cluster", "cycle", "members")
            .line("longest list", cycles, experiment.series("most"))
            .line("shortest list", cycles, experiment.series("fewest"))
            .line("live nodes", cycles, experiment.series("live")));
  }

  private static String nameOf(MemberChange.Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }
}
