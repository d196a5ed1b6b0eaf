package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;
import static io.gossipblocks.system.swarm.Judge.requireReady;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.overlay.Buddy;
import io.gossipblocks.overlay.BuddyCast;
import io.gossipblocks.overlay.Recommender;
import io.gossipblocks.overlay.Similarity;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.List;
import java.util.function.Function;

/** Users of a few genres, who rate films of their own genre only. */
final class BuddyCastWorkload implements Workload {
  private static final int FILMS = 3;

  private final Cluster cluster;
  private final Dice dice;
  private final int genres;
  private final int buddies;
  private final Deployment<Recommender> users;

  BuddyCastWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    genres = dice.between(1, 4);
    buddies = dice.between(1, 6);
    int blockFor = dice.between(1, 10);
    Similarity similarity = dice.oneOf(Similarity.cosine(), Similarity.jaccard());
    users =
        cluster.deploy(
            node -> {
              BuddyCast settings = BuddyCast.over(peers.apply(node)).similarity(similarity);
              settings = settings.scale(1, 5).buddies(buddies).roundEvery(2).blockFor(blockFor);
              Recommender user = cluster.install(node, settings);
              rate(node, user, 0);
              return user;
            });
  }

  private void rate(SimNode node, Recommender user, int number) {
    double rating = dice.between(1, 5);
    cluster.judge.note("rating", node.self(), film(node, number), rating);
    user.rate(film(node, number), rating);
  }

  private String film(SimNode node, int number) {
    return node.index() % genres + "/" + number;
  }

  @Override
  public void act(SimNode node) {
    rate(node, users.on(node), dice.between(0, FILMS - 1));
  }

  @Override
  public void checkSafety(SimNode node) {
    Recommender user = users.on(node);
    cluster.checkPeers(node, "buddies", peersOf(user), buddies);
    cluster.checkPeers(node, "random peers", user.randomPeers(), 10);
    double last = 1;
    for (Buddy buddy : user.buddies()) {
      require(buddy.similarity() <= last, "%s has its buddies out of order", node);
      last = buddy.similarity();
      buddy
          .preferences()
          .ratings()
          .forEach((film, r) -> cluster.judge.requireNoted(node, "rating", buddy.peer(), film, r));
    }
    double predicted = user.predict(film(node, 1)).orElse(1);
    require(predicted >= 1 && predicted <= 5, "%s predicts %s", node, predicted);
  }

  @Override
  public int patience() {
    return 400;
  }

  /** Everybody has rated the first film of the genre, so a fellow is always the more similar. */
  @Override
  public void checkConverged() {
    int[] members = new int[genres];
    cluster.live().forEach(node -> members[node.index() % genres]++);
    for (SimNode node : cluster.live()) {
      Recommender user = users.on(node);
      requireReady(node, user);
      cluster.requireAlive(node, "buddies", peersOf(user));
      int genre = node.index() % genres;
      long found = peersOf(user).stream().filter(p -> genre == genreOf(p)).count();
      int wanted = Math.min(buddies, members[genre] - 1);
      require(found == wanted, "%s has %d buddies of its genre, not %d", node, found, wanted);
      boolean isDialable = user.reachability() != Recommender.Reachability.UNDIALABLE;
      require(isDialable, "%s takes itself for undialable", node);
    }
  }

  private int genreOf(Peer peer) {
    return cluster.sim.indexOf(peer) % genres;
  }

  private static List<Peer> peersOf(Recommender user) {
    return user.buddies().stream().map(Buddy::peer).toList();
  }
}
