package io.gossipblocks.runtime;

import io.gossipblocks.api.Listeners;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Shows a node in Micrometer, which the application must bring: each counter as {@code
 * gossip.<name>}, and the gauge {@code gossip.healthy} as 1 or 0. Counters that appear later are
 * added within a cycle.
 */
@SuppressWarnings("exports") // Who uses this class requires Micrometer; nobody else must.
public final class GossipMetrics implements MeterBinder {
  private final GossipNode node;
  private final Tags tags;

  private GossipMetrics(GossipNode node, Tags tags) {
    this.node = node;
    this.tags = tags;
  }

  /** Returns a binder for a node. Give several nodes in one registry different tags. */
  public static GossipMetrics of(GossipNode node, Tag... tags) {
    return new GossipMetrics(node, Tags.of(tags));
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    Gauge.builder("gossip.healthy", node, n -> n.health().isHealthy() ? 1 : 0)
        .tags(tags)
        .register(registry);
    Set<String> known = ConcurrentHashMap.newKeySet();
    addNewCounters(registry, known);
    node.install(
        context -> {
          Listeners<Boolean> ticks = context.listeners("metrics");
          ticks.add(tick -> addNewCounters(registry, known));
          return context.every(context.timing().cycle(), () -> ticks.publish(true));
        });
  }

  private void addNewCounters(MeterRegistry registry, Set<String> known) {
    for (String name : node.counters().keySet()) {
      if (known.add(name)) {
        FunctionCounter.builder("gossip." + name, node, n -> n.counters().getOrDefault(name, 0L))
            .tags(tags)
            .register(registry);
      }
    }
  }
}
