package io.gossipblocks.examples.overlay;

import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.overlay.Neighbour;
import io.gossipblocks.overlay.Overlay;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Compares an overlay with its shape. A node that needs k links must rank those k first. */
public final class ShapeSurvey {
  private static final List<Integer> DRAWN_CYCLES = List.of(1, 2, 4);
  private static final int MAX_DRAWN_LINKS = 50_000;

  private final Experiment experiment;
  private final Shape shape;
  private final Seats seats;
  private final Deployment<Overlay<Long>> overlays;
  private final List<Plot> pictures = new ArrayList<>();

  /** Adds its columns to the experiment's cycles.csv. */
  public ShapeSurvey(
      Experiment experiment, Shape shape, Seats seats, Deployment<Overlay<Long>> overlays) {
    this.experiment = experiment;
    this.shape = shape;
    this.seats = seats;
    this.overlays = overlays;
    CounterWatch sent = new CounterWatch(experiment.sim(), "tman.messages-sent");
    experiment.figures("links,wrong_links", this::countLinks);
    experiment.figure(
        "quiet", () -> (double) overlays.live().stream().filter(Overlay::isQuiet).count());
    experiment.figure("overlay_messages", () -> (double) sent.growth().getSum());
  }

  public void afterCycle(int cycle, int lastCycle) {
    if (experiment.writesFiles() && (DRAWN_CYCLES.contains(cycle) || cycle == lastCycle)) {
      pictures.add(draw(cycle));
    }
  }

  public ResultTable table() {
    double[] wrong = experiment.series("wrong_links");
    double[] quiet = experiment.series("quiet");
    double[] live = experiment.series("live");
    double[] sent = messagesPerNode();
    OptionalInt formed = IntStream.range(0, wrong.length).filter(c -> wrong[c] == 0).findFirst();
    int lastWrong = IntStream.range(0, wrong.length).filter(c -> wrong[c] > 0).max().orElse(-1);
    OptionalDouble forming =
        IntStream.rangeClosed(1, formed.orElse(sent.length - 1))
            .mapToDouble(c -> sent[c])
            .average();
    // The cycle in which the last nodes go quiet still holds some of their search.
    OptionalDouble idle =
        IntStream.range(1, sent.length)
            .filter(c -> quiet[c - 1] == live[c - 1] && quiet[c] == live[c] && wrong[c] == 0)
            .mapToDouble(c -> sent[c])
            .average();
    double links = experiment.last("links");
    return new ResultTable("", "reached", "exact")
        .row("links right", links - experiment.last("wrong_links"), links)
        .row("first perfect in cycle", formed)
        .row("perfect since cycle", lastWrong + 1 < wrong.length ? lastWrong + 1 : null)
        .row("messages per node and cycle, forming", forming)
        .row("messages per node and cycle, finished", idle);
  }

  public void plot(boolean withCurves) {
    double[] cycles = experiment.series("cycle");
    List<Plot> panels = new ArrayList<>(pictures);
    if (withCurves) {
      double[] wrong = experiment.series("wrong_links");
      panels.add(new Plot("Wrong links", "cycle", "links").logY().line("", cycles, wrong));
      panels.add(
          new Plot("Traffic", "cycle", "messages per node").line("", cycles, messagesPerNode()));
    }
    experiment.plot(panels.toArray(Plot[]::new));
  }

  private double[] messagesPerNode() {
    double[] sent = experiment.series("overlay_messages");
    double[] live = experiment.series("live");
    return IntStream.range(0, sent.length).mapToDouble(c -> sent[c] / live[c]).toArray();
  }

  private double[] countLinks() {
    double links = 0;
    double wrong = 0;
    for (SimNode node : experiment.sim().liveNodes()) {
      int[] wanted = wanted(node);
      List<Neighbour<Long>> best = best(node, wanted.length);
      for (int place : wanted) {
        SimNode right = seats.occupant(place).orElseThrow();
        wrong += best.stream().anyMatch(it -> it.peer().equals(right.self())) ? 0 : 1;
      }
      links += wanted.length;
    }
    return new double[] {links, wrong};
  }

  private Plot draw(int cycle) {
    List<double[]> lines = new ArrayList<>();
    for (SimNode node : experiment.sim().liveNodes()) {
      double[] from = shape.point(seats.of(node));
      for (Neighbour<Long> neighbour : best(node, wanted(node).length)) {
        double[] to = shape.point(neighbour.profile().intValue());
        if (lines.size() < MAX_DRAWN_LINKS) {
          lines.add(new double[] {from[0], from[1], to[0], to[1]});
        }
      }
    }
    double right = 1 - experiment.last("wrong_links") / Math.max(1, experiment.last("links"));
    String title = "Cycle " + cycle + ": " + (int) (100 * right) + "% of links right";
    return new Plot(title, "", "").links(lines);
  }

  private int[] wanted(SimNode node) {
    return shape.links(seats.of(node), place -> seats.occupant(place).isPresent());
  }

  private List<Neighbour<Long>> best(SimNode node, int count) {
    List<Neighbour<Long>> all = overlays.on(node).neighbours();
    return all.subList(0, Math.min(count, all.size()));
  }
}
