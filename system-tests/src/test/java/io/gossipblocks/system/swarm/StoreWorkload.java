package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;
import static io.gossipblocks.system.swarm.Judge.requireReady;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Health;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.WholeRing;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import io.gossipblocks.store.UncertainWriteException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Puts, deletes and gets on a few keys, with disks that survive restarts unless they are lost. */
final class StoreWorkload implements Workload {
  private static final String EXPIRING = "for a while ";
  private static final Pattern VALUE = Pattern.compile("(?<!" + EXPIRING + ")<[0-9a-f]{8,16}>");

  /** For so many cycles after the ring last changed, a key's holders may still be changing. */
  private static final int SETTLING_CYCLES = 10;

  private final Cluster cluster;
  private final Dice dice;
  private final Routers routers;

  private final boolean purges;
  private final boolean disksBlock;
  private final List<KeyHistory> keys = new ArrayList<>();
  private final Map<Integer, Disk> disks = new HashMap<>();
  private final Deployment<KeyValueStore<String>> stores;
  private final Map<SimNode, StoreSetup> setups = new WeakHashMap<>();
  private final Map<SimNode, Double> readyAt = new WeakHashMap<>();
  private final Map<SimNode, Double> bornAt = new WeakHashMap<>();
  private final LastingKeys lasting;
  private final List<CompletableFuture<?>> probes = new ArrayList<>();
  private String lastFailure = "";
  private StoreSetup setup;
  private boolean holdersOverlap;
  private double ringChangedAt;

  StoreWorkload(Cluster cluster, Dice dice, Routers routers) {
    this.cluster = cluster;
    this.dice = dice;
    this.routers = routers;
    setup = StoreSetup.draw(dice);
    // A sole holder whose full disk cannot note a hand-over returns with the history it had.
    holdersOverlap =
        setup.hasMajorities()
            && !(setup.copies() == 1 && cluster.plan.faults().contains(Fault.FULL_DISK));
    purges = dice.chance(0.1);
    disksBlock = dice.chance(0.5);
    for (int i = dice.skewed(2, 24); i > 0; i--) {
      keys.add(new KeyHistory("key " + i));
    }
    lasting =
        new LastingKeys(cluster, dice.split(), this::storeOf, disks.values(), () -> holdersOverlap);
    stores = cluster.deploy(this::install);
  }

  private KeyValueStore<String> storeOf(SimNode node) {
    return stores.on(node);
  }

  private KeyValueStore<String> install(SimNode node) {
    ringChangedAt = cluster.now();
    routers.routerOf(node).onRangeChange(ranges -> ringChangedAt = cluster.now());
    ReplicatedStore settings =
        setup
            .over(routers.routerOf(node))
            .waitForHolders(LastingKeys.waitForHolders(cluster.plan))
            .storage(disks.computeIfAbsent(node.index(), index -> new Disk(disksBlock)));
    if (purges) {
      settings = settings.purgeTombstonesAfter(cluster.plan.cycles(100));
    }
    KeyValueStore<String> store = cluster.install(node, settings).withCodec(Codec.utf8());
    setups.put(node, setup);
    bornAt.put(node, cluster.now());
    store.ready().thenRun(() -> readyAt.put(node, cluster.now()));
    lasting.onStart(node);
    return store;
  }

  @Override
  public void changeSettings() {
    setup = StoreSetup.draw(dice);
    holdersOverlap = false;
  }

  @Override
  public boolean isOutdated(SimNode node) {
    return !setup.equals(setups.get(node));
  }

  /** A node that has somebody to fetch from is not healthy before it has fetched. */
  @Override
  public void checkSafety(SimNode node) {
    double born = bornAt.get(node);

    if (cluster.isOrderly()
        && !isFirst(node)
        && !readyAt.containsKey(node)
        && cluster.now() - born < SETTLING_CYCLES - 1
        && hasStayerSince(born)) {
      require(!node.health().isHealthy(), "%s is healthy before it has its keys", node);
    }
  }

  /** The only seed starts alone, and knows no other node until one comes to it. */
  private boolean isFirst(SimNode node) {
    return cluster.isSeed(node) && cluster.plan.seedNodes() == 1;
  }

  /** Nothing joins an old ring to one that a new first node has begun, once that node has gone. */
  private boolean mayBeTwoClusters() {
    return lasting.foundings() > 1
        && cluster.live().stream()
            .noneMatch(node -> isFirst(node) && cluster.leftAt(node).isEmpty());
  }

  private boolean hasStayerSince(double time) {
    return cluster.live().stream()
        .anyMatch(
            node -> cluster.leftAt(node).isEmpty() && readyAt.getOrDefault(node, time) < time - 1);
  }

  @Override
  public void act(SimNode node) {
    if (cluster.plan.faults().contains(Fault.FULL_DISK)) {
      disks.get(node.index()).isFull = dice.chance(0.1);
    }
    if (cluster.judge.keepsRecords()
        && (!routers.isSteady() || cluster.live().stream().anyMatch(this::isOutdated))) {
      ringChangedAt = cluster.now();
    }
    holdersOverlap &= cluster.size() >= setup.copies();
    lasting.act(node);
    write(node, dice.among(keys));
    read(node, dice.among(keys));
  }

  private void write(SimNode node, KeyHistory history) {
    KeyValueStore<String> store = stores.on(node);
    boolean expires = dice.chance(0.1);
    String value = expires ? EXPIRING + newValue() : dice.chance(0.15) ? null : newValue();
    double lifetime = expires ? dice.between(1, 20) : Double.POSITIVE_INFINITY;
    KeyHistory.Write write =
        history.add(value, lifetime, cluster.now(), cluster.judge.keepsRecords());
    cluster.judge.watch(
        node,
        "a write",
        value == null
            ? store.delete(history.key)
            : expires
                ? store.put(history.key, value, cluster.plan.cycles(lifetime))
                : store.put(history.key, value),
        done -> write.acknowledged = cluster.now(),
        failure -> write.isRefused = !(failure instanceof UncertainWriteException));
  }

  private String newValue() {
    // Large values would hide a leak from the tests that weigh the heap, which keep no records.
    boolean isLarge = dice.chance(0.02) && cluster.judge.keepsRecords();
    int padding = dice.skewed(1, isLarge ? 40_000 : 200);
    return "<" + Long.toHexString(dice.anyLong()) + ">" + " ".repeat(padding);
  }

  /** While a key's holders stay the same, a read must see what was acknowledged or read before. */
  private void read(SimNode node, KeyHistory history) {
    double begin = cluster.now();
    double latest = history.latestSeen();
    cluster.judge.watch(
        node,
        "a read",
        stores.on(node).get(history.key),
        found -> {
          boolean isSteady =
              setup.writeQuorum() > setup.copies() / 2 && latest > ringChangedAt + SETTLING_CYCLES;
          if (cluster.judge.keepsRecords()) {
            KeyHistory.Write write =
                history.checkRead(node, found, isSteady ? latest : Double.NEGATIVE_INFINITY);
            boolean isLate = write != null && begin > write.acknowledged + write.lifetime + 10;
            require(!isLate || !cluster.plan.isGentle(), "%s read an expired value", node);
          }
        },
        failure -> {});
  }

  @Override
  public void onDiskLost(SimNode node) {
    Disk disk = disks.remove(node.index());
    Optional<Double> leftAt = cluster.leftAt(node);
    boolean hasHandedOver =
        leftAt.isPresent() && readyAt.containsKey(node) && stores.on(node).keysNotHandedOver() == 0;
    // One that said it would return keeps its keys, so it is the operator who loses them.
    boolean meantToReturn = routers.routerOf(node) instanceof WholeRing ring && ring.willReturn();
    hasHandedOver &= !meantToReturn;
    if (leftAt.isPresent()
        && !meantToReturn
        && !(isFirst(node) && leftAt.get() - bornAt.get(node) < SETTLING_CYCLES)
        && cluster.isOrderly()
        && readyAt.getOrDefault(node, cluster.now()) < leftAt.get() - 1
        && hasStayerSince(leftAt.get())
        && !mayBeTwoClusters()) {
      cluster.judge.remember(hasHandedOver, "%s found no heir, though a node stays", node);
    }
    lasting.onDiskLost(disk, hasHandedOver);
    if (!hasHandedOver) {
      cluster.noteLostDisk();
      keys.stream().filter(key -> disk.peek(key.key).isPresent()).forEach(KeyHistory::loseCopy);
    }
  }

  /** A node that has seen others never again takes fewer for a quorum. */
  @Override
  public int nodesNeeded() {
    return Math.max(setup.writeQuorum(), setup.readQuorum());
  }

  @Override
  public void onCalm() {
    probes.clear();
    disks.values().forEach(disk -> disk.isFull = false);
    for (KeyHistory history : purges ? List.<KeyHistory>of() : keys) {
      List<String> records =
          disks.values().stream().flatMap(disk -> disk.peek(history.key).stream()).toList();
      history.settle(records, clocksAgree());
    }
  }

  /** If not, they may order concurrent writes either way, and a restart may stretch a lifetime. */
  private boolean clocksAgree() {
    return cluster.judge.keepsRecords() && !cluster.plan.faults().contains(Fault.CLOCK_JUMP);
  }

  @Override
  public int patience() {
    return 300;
  }

  /** Each key is on all its holders with one value, or is deleted, and is nowhere else. */
  @Override
  public void checkConverged() {
    cluster.live().forEach(node -> requireReady(node, stores.on(node)));
    for (SimNode node : cluster.live()) {
      Health health = node.health();
      // The member list may keep a flapping node out for longer than the store may take.
      boolean isFine = health.isHealthy() || !health.detail().contains("store");
      require(cluster.size() == 1 || isFine, "%s reports %s", node, health);
    }
    require(routers.isSteady(), "the ring is not steady");
    for (KeyHistory history : keys) {
      List<Peer> holders = routers.holders(Key.of(history.key), setup.copies());
      Set<Optional<String>> values = new HashSet<>();
      for (SimNode node : cluster.live()) {
        Optional<String> record = disks.get(node.index()).peek(history.key);
        if (holders.contains(node.self())) {
          boolean lingers = record.orElse("").contains(EXPIRING) && clocksAgree();
          require(!lingers, "%s keeps an expired value of %s", node, history.key);
          values.add(record.flatMap(StoreWorkload::valueIn));
        } else {
          require(record.isEmpty(), "%s keeps %s, but is no holder", node, history.key);
        }
      }
      // A value that was changed in transit has the version of the real one, and so stays.
      boolean agree = values.size() == 1 || !cluster.judge.keepsRecords();
      require(agree, "the holders %s of %s have %s", holders, history.key, values);
    }
    require(areProbesAnswered(), "gets still fail: %s", lastFailure);
  }

  /** Returns whether the last get of each key has had an answer, and starts anew if one failed. */
  private boolean areProbesAnswered() {
    if (probes.isEmpty()
        || (probes.stream().allMatch(CompletableFuture::isDone)
            && probes.stream().anyMatch(CompletableFuture::isCompletedExceptionally))) {
      probes.clear();
      keys.stream()
          .filter(history -> !isAside(history))
          .forEach(history -> probes.add(stores.on(dice.among(cluster.live())).get(history.key)));
      probes.addAll(lasting.exercise());
      probes.forEach(
          probe ->
              probe.whenComplete(
                  (value, failure) ->
                      lastFailure = failure != null ? failure.getMessage() : lastFailure));
    }
    return probes.stream().allMatch(probe -> probe.isDone() && !probe.isCompletedExceptionally());
  }

  private boolean isAside(KeyHistory history) {
    return disks.values().stream().anyMatch(disk -> disk.hasSetAside(history.key));
  }

  private static Optional<String> valueIn(String record) {
    return VALUE.matcher(record).results().map(MatchResult::group).findFirst();
  }

  @Override
  public void exercise() {
    cluster.live().forEach(node -> cluster.sim.await(stores.on(node).discardSetAside()));
    List<CompletableFuture<?>> checks = new ArrayList<>();
    for (KeyHistory history : keys) {
      SimNode node = dice.among(cluster.live());
      KeyValueStore<String> other = stores.on(dice.among(cluster.live()));
      String fresh = newValue();
      checks.add(
          stores
              .on(node)
              .get(history.key)
              .thenAccept(found -> checkFinal(node, history, found))
              .thenCompose(done -> putTwice(stores.on(node), history.key, fresh))
              .thenCompose(done -> other.get(history.key))
              .thenAccept(
                  found ->
                      require(found.equals(Optional.of(fresh)), "%s lost a put", history.key)));
    }
    checks.forEach(cluster.sim::await);
  }

  /** One node's writes apply in the order of its calls, without waiting for each. */
  private CompletableFuture<Void> putTwice(KeyValueStore<String> store, String key, String last) {
    return CompletableFuture.allOf(store.put(key, newValue()), store.put(key, last));
  }

  private void checkFinal(SimNode node, KeyHistory history, Optional<String> found) {
    if (cluster.judge.keepsRecords()) {
      history.checkFinal(node, found);
    }
  }
}
