package io.gossipblocks.overlay;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.overlay.internal.buddycast.BuddyCastSettings;
import io.gossipblocks.overlay.internal.buddycast.RecommenderHandle;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * The settings of BuddyCast, in which each node stands for a user and collects the users of most
 * similar taste. Each round it meets either a promising node or a random one, and the two show each
 * other their preferences and their buddies. Immutable: each setting returns a copy.
 *
 * <pre>{@code
 * Recommender films = node.install(BuddyCast.over(peers).scale(1, 5));
 * films.rate("Metropolis", 5);
 * }</pre>
 */
public final class BuddyCast implements Protocol<Recommender> {
  private final BuddyCastSettings settings;

  private BuddyCast(BuddyCastSettings settings) {
    this.settings = settings;
  }

  /** Returns the default settings, which find strangers through a sampler and the seeds. */
  public static BuddyCast over(PeerSampler peers) {
    Objects.requireNonNull(peers, "peers");
    return overSuperpeers().with(copy -> copy.peers = peers);
  }

  /**
   * Returns the default settings for a node without a sampler. Its seeds are its superpeers: it
   * asks them whenever it has no candidate, so they must run BuddyCast too.
   */
  public static BuddyCast overSuperpeers() {
    return new BuddyCast(new BuddyCastSettings());
  }

  /** Sets the name that tells several kinds of taste on one node apart, by default "default". */
  public BuddyCast name(String name) {
    return with(copy -> copy.name = Checks.name("name", name));
  }

  /** Sets how tastes are compared, by default {@link Similarity#cosine}. */
  public BuddyCast similarity(Similarity similarity) {
    return with(copy -> copy.similarity = Objects.requireNonNull(similarity, "similarity"));
  }

  /** Sets the lowest and highest rating, within the default of -1e9 to 1e9. */
  public BuddyCast scale(double lowest, double highest) {
    return with(
        copy -> {
          double limit = Preferences.MAX_RATING;
          copy.lowest = Checks.range("the lowest rating", lowest, -limit, limit);
          copy.highest = Checks.range("the highest rating", highest, lowest, limit);
        });
  }

  /** Sets how many taste buddies are kept: 1 to 1,000, by default 10. */
  public BuddyCast buddies(int count) {
    return with(copy -> copy.buddies = listSize("buddies", count, 1));
  }

  /** Sets how many other recent partners are kept and passed on: 0 to 1,000, by default 10. */
  public BuddyCast randomPeers(int count) {
    return with(copy -> copy.randomPeers = listSize("randomPeers", count, 0));
  }

  /** Sets how many partners that cannot be dialled are kept: 0 to 1,000, by default 10. */
  public BuddyCast undialablePeers(int count) {
    return with(copy -> copy.undialablePeers = listSize("undialablePeers", count, 0));
  }

  /** Sets how many nodes heard of, but not yet met, are kept: 2 to 1,000, by default 50. */
  public BuddyCast candidates(int count) {
    return with(copy -> copy.candidates = listSize("candidates", count, 2));
  }

  /** Sets α, the share of rounds that go to a similar node: 0 to 1, by default 0.5. */
  public BuddyCast exploitation(double share) {
    return with(copy -> copy.exploitation = Checks.range("exploitation", share, 0, 1));
  }

  /** Sets how many of the node's cycles make a round: 1 to 1,000, by default 15. */
  public BuddyCast roundEvery(int cycles) {
    return with(copy -> copy.roundEvery = Checks.range("roundEvery", cycles, 1, 1000));
  }

  /**
   * Sets for how many rounds two partners do not meet again: 1 to 100,000, by default 960, which is
   * four hours. A buddy's new ratings, or its death, go unnoticed for at least that long.
   */
  public BuddyCast blockFor(int rounds) {
    return with(copy -> copy.blockFor = Checks.range("blockFor", rounds, 1, 100_000));
  }

  /** Sets how many requests a node accepts in a round: 1 to 1,000, by default 8. */
  public BuddyCast maxRequests(int count) {
    return with(copy -> copy.maxRequests = Checks.range("maxRequests", count, 1, 1000));
  }

  /** Sets how many of its latest ratings a node shows: 1 to 65,536, by default 50. */
  public BuddyCast sendPreferences(int count) {
    Checks.range("sendPreferences", count, 1, Preferences.MAX_ITEMS);
    return with(copy -> copy.sentPreferences = count);
  }

  /**
   * Sets how many buddies a message passes on, 0 to 1,000, and with how many ratings each, 1 to
   * 65,536. Both are 10 by default. What does not fit the transport's largest message is left out.
   */
  public BuddyCast sendBuddies(int count, int preferencesEach) {
    Checks.range("preferencesEach", preferencesEach, 1, Preferences.MAX_ITEMS);
    return with(
        copy -> {
          copy.sentBuddies = listSize("sendBuddies", count, 0);
          copy.sentPerBuddy = preferencesEach;
        });
  }

  @Override
  public Recommender start(ProtocolContext context) {
    return new RecommenderHandle(context, settings);
  }

  private static int listSize(String name, int count, int min) {
    return Checks.range(name, count, min, BuddyCastSettings.MAX_LIST);
  }

  private BuddyCast with(Consumer<BuddyCastSettings> change) {
    return new BuddyCast(settings.with(change));
  }
}
