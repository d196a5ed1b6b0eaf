package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Timing;
import io.gossipblocks.api.internal.Settings;
import io.gossipblocks.overlay.Preferences;
import io.gossipblocks.overlay.Similarity;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** BuddyCast's settings, as {@code BuddyCast} explains them. */
public final class BuddyCastSettings extends Settings<BuddyCastSettings> {
  public static final int MAX_LIST = 1000;

  public @Nullable PeerSampler peers;
  public String name = "default";
  public Similarity similarity = Similarity.cosine();
  public double lowest = -1e9;
  public double highest = 1e9;
  public int buddies = 10;
  public int randomPeers = 10;
  public int undialablePeers = 10;
  public int candidates = 50;
  public double exploitation = 0.5;
  public int roundEvery = 15;
  public int blockFor = 960;
  public int maxRequests = 8;
  public int sentPreferences = 50;
  public int sentBuddies = 10;
  public int sentPerBuddy = 10;

  Duration round(Timing timing) {
    return timing.cycle().multipliedBy(roundEvery);
  }

  List<Peer> sample(int count) {
    return peers == null ? List.of() : peers.sample(count);
  }

  double similarity(Preferences mine, Preferences theirs) {
    double measured = similarity.between(mine, theirs);
    return Double.isNaN(measured) ? 0 : Math.max(-1, Math.min(1, measured));
  }
}
