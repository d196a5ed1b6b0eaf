package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Messenger;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerService;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.sampling.Messaging;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.concurrent.CompletableFuture;

/**
 * Numbered questions and messages of all sizes. A handler's answer is its node's id and the number.
 */
final class MessagingWorkload implements Workload {
  private static final int HEAD = Long.BYTES;

  private final Cluster cluster;
  private final Dice dice;
  private final Messaging settings;
  private final Deployment<Post> posts;
  private long numbers;

  /** One node's messaging, which the workload installs again now and then. */
  private final class Post {
    private final SimNode node;
    private Messenger messenger;
    private PeerService<byte[], Long> service;
    private boolean isChanging;

    Post(SimNode node) {
      this.node = node;
      install();
    }

    void install() {
      messenger = cluster.install(node, settings);
      service = messenger.serve("numbers", Codec.bytes(), Codec.longs(), this::handle);
      isChanging = false;
    }

    void reinstall() {
      isChanging = true;
      node.uninstall(messenger)
          .thenRun(
              () -> {
                if (node.isAlive()) {
                  install();
                }
              });
    }

    private long handle(Peer from, byte[] question) {
      long number = new WireReader(question).readLong();
      // A copy that the network has made or delayed may reach the next installation unmarked.
      Object memory =
          cluster.plan.isPrompt() && !cluster.plan.faults().contains(Fault.DUPLICATION)
              ? node.self()
              : messenger;
      cluster.judge.remember(
          cluster.judge.note("handled", memory, number), "%s handled %d twice", node, number);
      cluster.judge.note("ran", node.self(), from, number, question.length);
      return node.self().id() + number;
    }
  }

  MessagingWorkload(Cluster cluster, Dice dice) {
    this.cluster = cluster;
    this.dice = dice;
    settings = Messaging.create().concurrency(dice.oneOf(1, 64)).backlog(dice.oneOf(0, 2, 16_384));
    posts = cluster.sim.deploy(Post::new);
  }

  @Override
  public void act(SimNode node) {
    Post post = posts.on(node);
    if (dice.chance(0.03) && !post.isChanging) {
      post.reinstall();
      return;
    }
    Peer to = dice.among(cluster.live()).self();
    for (int left = dice.skewed(1, 4); left > 0; left--) {
      cluster.judge.watch(
          node, "a question", call(node, to, dice.skewed(HEAD, 3000)), done -> {}, failure -> {});
    }
  }

  private CompletableFuture<Void> call(SimNode node, Peer to, int size) {
    long number = numbers++;
    byte[] question =
        new WireWriter().writeLong(number).writeRaw(new byte[size - HEAD]).toByteArray();
    PeerService<byte[], Long> service = posts.on(node).service;
    CompletableFuture<Void> done =
        dice.chance(0.3)
            ? service.send(to, question)
            : service
                .ask(to, question)
                .thenAccept(
                    answer ->
                        require(
                            !cluster.judge.keepsRecords() || answer == to.id() + number,
                            "%s got another's answer",
                            node));
    return done.thenRun(
        () -> cluster.judge.requireNoted(node, "ran", to, node.self(), number, size));
  }

  /** An uninstall may use its whole grace. */
  @Override
  public int patience() {
    return (int) cluster.plan.timing().deadline().dividedBy(cluster.plan.timing().cycle());
  }

  @Override
  public void checkConverged() {
    cluster
        .live()
        .forEach(node -> require(!posts.on(node).isChanging, "%s is still uninstalling", node));
  }

  @Override
  public void exercise() {
    for (int i = 0; i < 3; i++) {
      cluster.sim.await(
          call(
              dice.among(cluster.live()),
              dice.among(cluster.live()).self(),
              dice.skewed(HEAD, 20_000)));
    }
  }
}
