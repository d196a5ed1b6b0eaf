package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import java.time.Duration;
import java.util.List;

/**
 * The views of a node's uninstalled samplers, by name. A successor starts from its predecessor's:
 * without it, one on a node without seeds would take itself for a new cluster.
 */
final class LastViews {
  private static final int MAX_NAMES = 64;

  private final BoundedCache<String, List<Peer>> views =
      new BoundedCache<>(MAX_NAMES, Duration.ofDays(1));

  private LastViews() {}

  static void keep(ProtocolContext context, String name, List<Peer> view) {
    of(context).views.put(name, view, context.nanoTime());
  }

  static List<Peer> recall(ProtocolContext context, String name) {
    List<Peer> view =
        context.installation() == 0 ? null : of(context).views.get(name, context.nanoTime());
    return view == null ? List.of() : view;
  }

  private static LastViews of(ProtocolContext context) {
    return context.shared("sampling/last-views", own -> new LastViews());
  }
}
