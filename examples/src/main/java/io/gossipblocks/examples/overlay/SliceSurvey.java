package io.gossipblocks.examples.overlay;

import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.overlay.Slicer;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Compares the nodes' slices with those that sorting all values gives. */
public record SliceSurvey(
    Simulator sim, Deployment<Double> values, Deployment<Slicer> slicers, int slices) {
  public static final String COLUMNS = "wrong,unknown";

  /** Returns the shares of nodes that name a wrong slice, and none. */
  public double[] measure() {
    List<SimNode> sorted =
        sim.liveNodes().stream()
            .sorted(
                Comparator.<SimNode>comparingDouble(node -> values.on(node) + 0.0)
                    .thenComparing(node -> node.self().id(), Long::compareUnsigned))
            .toList();
    double wrong = 0;
    double unknown = 0;
    for (int rank = 0; rank < sorted.size(); rank++) {
      OptionalInt slice = slicers.on(sorted.get(rank)).slice();
      unknown += slice.isEmpty() ? 1 : 0;
      wrong += slice.isPresent() && slice.getAsInt() != exact(rank, sorted.size()) ? 1 : 0;
    }
    return new double[] {wrong / sorted.size(), unknown / sorted.size()};
  }

  /** Returns the share that would be wrong if the nodes' present slices were perfectly sorted. */
  public double floor() {
    int[] sorted = known().sorted().toArray();
    return IntStream.range(0, sorted.length)
        .map(rank -> sorted[rank] == exact(rank, sorted.length) ? 0 : 1)
        .average()
        .orElse(Double.NaN);
  }

  /** Returns how many nodes name each slice. */
  public double[] sizes() {
    double[] sizes = new double[slices];
    known().forEach(slice -> sizes[slice]++);
    return sizes;
  }

  public Plot drawSizes() {
    double even = (double) sim.liveNodes().size() / slices;
    return new Plot("Sizes of the slices", "slice", "nodes")
        .bars("reached", Plot.indices(slices), sizes())
        .theory("exact", Plot.indices(slices), slice -> even);
  }

  private IntStream known() {
    return slicers.live().stream().flatMapToInt(slicer -> slicer.slice().stream());
  }

  private int exact(int rank, int nodes) {
    return (int) ((long) rank * slices / nodes);
  }
}
