package io.gossipblocks.examples.apps;

import io.gossipblocks.api.Node;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.overlay.Neighbour;
import io.gossipblocks.overlay.Overlay;
import io.gossipblocks.overlay.TMan;
import io.gossipblocks.runtime.Json;
import java.util.Optional;

/** Finds the nearest other node that has a replica, though no node has a list of them. */
public final class NearestReplica {
  /** A node's place in the unit square, and whether it has a replica. */
  public record Site(double x, double y, boolean replica) {
    public double distanceTo(Site other) {
      return Math.hypot(x - other.x, y - other.y);
    }
  }

  /** More than any distance, so that every replica ranks before every other node. */
  private static final double NO_REPLICA = 2;

  private static final RankingFunction<Site> NEAR_REPLICAS =
      RankingFunction.byDistance((me, it) -> me.distanceTo(it) + (it.replica() ? 0 : NO_REPLICA));

  private final Overlay<Site> overlay;

  public NearestReplica(Node node, PeerSampler peers, Site here) {
    TMan<Site> settings = TMan.over(peers, "replicas", here, Json.codec(Site.class), NEAR_REPLICAS);
    // A dead replica is chosen until it has been checked, so check more often than by default.
    overlay = node.install(settings.checkEvery(2));
  }

  public Site here() {
    return overlay.profile();
  }

  /** Returns the nearest replica found so far. It sends nothing, so call it for each request. */
  public Optional<Neighbour<Site>> choose() {
    return overlay.neighbours().stream().filter(other -> other.profile().replica()).findFirst();
  }
}
