package io.gossipblocks.overlay.internal.slicing;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Ranks;
import io.gossipblocks.api.Result;
import java.util.function.DoubleConsumer;

/**
 * Slicing by quantile. Each cycle a node looks its value up in the last aggregated distribution,
 * and the share of nodes before it is its rank. It sends nothing, and nodes that hold the same
 * distribution place themselves in the order of their values.
 */
public final class QuantileSlicingProtocol {
  private final Aggregator<? extends Ranks> ranks;
  private final long id;
  private final DoubleConsumer onRank;
  private double value;

  public QuantileSlicingProtocol(
      ProtocolContext context,
      Aggregator<? extends Ranks> ranks,
      double value,
      DoubleConsumer onRank) {
    this.ranks = ranks;
    context.dependsOn(ranks);
    this.id = context.self().id();
    this.onRank = onRank;
    this.value = value;
    context.every(context.timing().cycle(), this::read);
  }

  public void setValue(double changed) {
    value = changed;
    read();
  }

  private void read() {
    ranks
        .result()
        .filter(Result::hasValue)
        .ifPresent(result -> onRank.accept(result.value().rankOf(value, id)));
  }
}
