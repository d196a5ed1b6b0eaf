package io.gossipblocks.examples.apps;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.Holder;
import io.gossipblocks.api.Node;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Result;
import java.util.function.Consumer;

/** Every node reports its load, and any node can watch the whole cluster's. */
public final class LoadMonitor {
  /** Shorter than the default: a monitor wants news sooner, and needs few digits. */
  public static final int EPOCH_CYCLES = 15;

  private static final String LOAD = "load";

  private final Aggregation stats;

  public LoadMonitor(Node node, PeerSampler peers) {
    stats = node.install(Aggregation.over(peers).epoch(EPOCH_CYCLES));
  }

  /** Sends nothing until some node watches. */
  public void report(double load) {
    stats.set(LOAD, load);
  }

  /** Tells the mean load and the busiest node after each epoch, as they were at its start. */
  public void watch(Consumer<Double> onMean, Consumer<Holder> onBusiest) {
    stats.average(LOAD).onResult(ifKnown(onMean));
    stats.argMax(LOAD).onResult(ifKnown(onBusiest));
  }

  /** A result has no value while no node has reported. */
  private static <T> Consumer<Result<T>> ifKnown(Consumer<T> listener) {
    return result -> {
      if (result.hasValue()) {
        listener.accept(result.value());
      }
    };
  }
}
