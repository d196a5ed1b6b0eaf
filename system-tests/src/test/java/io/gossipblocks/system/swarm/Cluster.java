package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.NatTraversal;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.NewNode;
import io.gossipblocks.sim.SimLink;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The simulated nodes, as an operator knows them: seed addresses, keys, and who is paused. */
final class Cluster {
  private static final int CYCLES_TO_CALM_DOWN = 20;

  final Plan plan;
  final Simulator sim;
  final Judge judge;
  final Reinstalls reinstalls;
  final Nats nats;
  final Keyring keys = Keyring.of(key(0));

  private final List<Address> seeds = new ArrayList<>();
  private final Map<SimNode, Duration> pausedUntil = new HashMap<>();
  private final @Nullable Wiretap wiretap;
  private final Map<SimNode, Double> leavers = new WeakHashMap<>();
  private final List<SimLink> narrowLinks = new ArrayList<>();
  private final Set<Fault> struck = EnumSet.noneOf(Fault.class);
  private double troubledAt = Double.NEGATIVE_INFINITY;
  private double diskLostAt = Double.NEGATIVE_INFINITY;
  private int everStarted;

  Cluster(Plan plan, boolean keepsRecords, @Nullable Wiretap wiretap) {
    Simulator.Builder builder = Simulator.builder().seed(plan.seed()).timing(plan.timing());
    builder.maxMessageBytes(plan.datagramBytes());
    if (plan.sealed()) {
      builder.keys(index -> keys);
    }
    if (plan.bytesPerCycle() > 0) {
      builder.bandwidth(plan.bytesPerCycle() * 1000L / plan.timing().cycle().toMillis());
    }
    // Ten cycles a second make ten times the traffic, and a relay's default is per second.
    long cyclesPerSecond = 1000 / plan.timing().cycle().toMillis();
    if (plan.natShare() > 0 && cyclesPerSecond > 1) {
      long bandwidth = cyclesPerSecond * NatTraversal.automatic().relayBandwidth();
      builder.natTraversal(index -> NatTraversal.relayingAtMost(bandwidth));
    }
    this.plan = plan;
    this.sim = builder.build();
    this.judge = new Judge(sim, keepsRecords);
    this.reinstalls = new Reinstalls(sim, node -> leftAt(node).isEmpty());
    this.nats = new Nats(this);
    this.wiretap = wiretap;
    for (int i = 1; i <= plan.seedNodes(); i++) {
      seeds.add(Address.of("127.255.0." + i + ":7946"));
    }
    sim.deploy(node -> judge.note("life", node.self()));
    mendNetwork();
  }

  static byte[] key(int number) {
    return ByteBuffer.allocate(32).putInt(number).array();
  }

  /** Deploys blocks that the storm may uninstall, and then installs by the same function again. */
  <H> Deployment<H> deploy(Function<SimNode, H> installer) {
    return reinstalls.deploy(installer);
  }

  <H> H install(SimNode node, Protocol<H> protocol) {
    return reinstalls.install(node, wiretap == null ? protocol : wiretap.around(protocol));
  }

  /** Starts a new node, at a seed's address if one is vacant. */
  SimNode add() {
    NewNode node = sim.newNode().seeds(seeds);
    vacantSeed().ifPresentOrElse(node::address, () -> nats.place(node));
    everStarted++;
    return node.start();
  }

  void addDialable() {
    everStarted++;
    sim.newNode().seeds(seeds).start();
  }

  Optional<Address> vacantSeed() {
    return seeds.stream().filter(this::isVacant).findFirst();
  }

  boolean isVacant(Address address) {
    return live().stream().noneMatch(node -> node.self().address().equals(address));
  }

  boolean isSeed(SimNode node) {
    return seeds.contains(node.self().address());
  }

  int everStarted() {
    return everStarted;
  }

  List<SimNode> live() {
    return sim.liveNodes();
  }

  int size() {
    return live().size();
  }

  SimNode nodeOf(Peer peer) {
    return sim.node(sim.indexOf(peer));
  }

  void pause(SimNode node, Duration duration) {
    node.pause(duration);
    notePause(node, duration);
  }

  void suspend(SimNode node, Duration duration) {
    node.suspend(duration);
    judge.postpone(node, duration);
    notePause(node, duration);
  }

  void leave(SimNode node) {
    leavers.putIfAbsent(node, now());
    node.leave();
  }

  void crash(SimNode node) {
    if (node.isAlive()) {
      leavers.remove(node);
    }
    node.crash();
  }

  /** Returns when a node began a graceful leave that no crash has cut short. */
  Optional<Double> leftAt(SimNode node) {
    return Optional.ofNullable(leavers.get(node));
  }

  void noteFault(Fault fault) {
    struck.add(fault);
  }

  /** Notes that the network is unsound, or that more than one node is out of action. */
  void noteTrouble() {
    troubledAt = now();
  }

  void noteLostDisk() {
    diskLostAt = now();
  }

  boolean isUntouched() {
    return struck.isEmpty();
  }

  /** Returns whether nothing has gone wrong so far, whatever an operator has done. */
  boolean isOrderly() {
    return Fault.ORDERLY.containsAll(struck) && plan.bytesPerCycle() == 0;
  }

  boolean isQuiet() {
    return now() - troubledAt > CYCLES_TO_CALM_DOWN;
  }

  /** Returns whether a write that ends now may have counted a copy on a disk that is gone. */
  boolean hasJustLostDisk() {
    return plan.cycles(1).toNanos() * (now() - diskLostAt)
        <= 2.0 * plan.timing().deadline().toNanos();
  }

  private void notePause(SimNode node, Duration duration) {
    pausedUntil.merge(node, sim.elapsed().plus(duration), (a, b) -> a.compareTo(b) > 0 ? a : b);
  }

  boolean isPaused(SimNode node) {
    Duration until = pausedUntil.get(node);
    return until != null && sim.elapsed().compareTo(until) <= 0;
  }

  /** Gives a node a link that carries so much in a cycle, with a queue of so many cycles. */
  void narrow(SimNode node, int bytesPerCycle, double queue) {
    long bytesPerSecond = bytesPerCycle * 1000L / plan.timing().cycle().toMillis();
    narrowLinks.add(node.link().capacity(bytesPerSecond, plan.cycles(queue)));
  }

  void mendNetwork() {
    narrowLinks.forEach(SimLink::heal);
    narrowLinks.clear();
    sim.network().heal().loss(0).duplication(0).delay(plan.timing().roundTrip().dividedBy(5));
  }

  /** Returns the time in cycles. */
  double now() {
    return (double) sim.elapsed().toNanos() / plan.timing().cycle().toNanos();
  }

  /** Requires a node's list to be of other nodes that have existed, each once. */
  void checkPeers(SimNode node, String what, List<Peer> peers, int most) {
    require(peers.size() <= most, "%s has %d %s, above %d", node, peers.size(), what, most);
    Set<Long> ids = new HashSet<>(List.of(node.self().id()));
    for (Peer peer : peers) {
      require(ids.add(peer.id()), "%s has itself or a repeat in its %s %s", node, what, peers);
      judge.requireNoted(node, "life", peer);
    }
  }

  void requireAlive(SimNode node, String what, List<Peer> peers) {
    for (Peer peer : peers) {
      require(sim.isAlive(peer), "%s has the dead %s among its %s", node, peer, what);
    }
  }
}
