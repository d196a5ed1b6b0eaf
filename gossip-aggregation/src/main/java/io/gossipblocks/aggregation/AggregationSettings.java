package io.gossipblocks.aggregation;

import io.gossipblocks.aggregation.internal.answer.OwnFunction;
import io.gossipblocks.aggregation.internal.answer.QueryRegistry;
import io.gossipblocks.aggregation.internal.epoch.AveragingSettings;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The settings of an {@link Aggregation}, ready to install. Immutable. */
public final class AggregationSettings implements Protocol<Aggregation> {
  private final AveragingSettings settings;
  private final List<OwnFunction<?>> functions;

  AggregationSettings(PeerSampler peers) {
    this(new AveragingSettings(peers), List.of());
  }

  private AggregationSettings(AveragingSettings settings, List<OwnFunction<?>> functions) {
    this.settings = settings;
    this.functions = functions;
  }

  /**
   * Returns a copy with another name, so that several can share a node. Only those of one name see
   * each other's values and queries. The default is "aggregation".
   */
  public AggregationSettings name(String name) {
    return with(copy -> copy.name = Checks.name("name", name));
  }

  /**
   * Returns a copy whose epochs last this many cycles, from 5 to 10,000; the default is 30. Every
   * four cycles give about one more correct digit. Where nodes differ, the length that most of them
   * want holds.
   */
  public AggregationSettings epoch(int cycles) {
    return with(copy -> copy.epoch = Checks.range("epoch", cycles, 5, AveragingSettings.MAX_EPOCH));
  }

  /**
   * Returns a copy that remembers up to this many bytes of answers in an epoch, from 1 KiB to 256
   * MiB; the default is 4 MiB. A node that is full refuses exchanges until the epoch ends.
   */
  public AggregationSettings deltaMemory(int bytes) {
    return with(copy -> copy.deltaMemory = Checks.range("deltaMemory", bytes, 1 << 10, 1 << 28));
  }

  /**
   * Returns a copy that does or does not tell other nodes of inputs that change within an epoch; by
   * default it does. Without that, current values learn of this node's inputs once an epoch.
   */
  public AggregationSettings following(boolean isOn) {
    return with(copy -> copy.following = isOn);
  }

  /**
   * Returns a copy that also knows this function.
   *
   * @throws IllegalArgumentException if it has one of that name already
   */
  public AggregationSettings function(AggregateFunction<?> function) {
    String name = function.name();
    if (functions.stream().anyMatch(known -> known.name().equals(name))) {
      throw new IllegalArgumentException("there is a function named " + name + " already");
    }
    List<OwnFunction<?>> more = new ArrayList<>(functions);
    more.add(OwnFunction.of(function));
    return new AggregationSettings(settings, List.copyOf(more));
  }

  @Override
  public Aggregation start(ProtocolContext context) {
    return new QueryRegistry(context, settings, functions).handle();
  }

  private AggregationSettings with(Consumer<AveragingSettings> change) {
    return new AggregationSettings(settings.with(change), functions);
  }
}
