package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Timing;
import io.gossipblocks.api.internal.FailureDetector;
import io.gossipblocks.overlay.internal.tman.Message.Gone;
import io.gossipblocks.overlay.internal.tman.Message.Offer;
import io.gossipblocks.overlay.internal.tman.Message.Waiting;
import io.gossipblocks.overlay.internal.tman.Message.Wish;
import io.gossipblocks.overlay.internal.tman.RankedView.Entry;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * T-Man, which builds an overlay of any shape from a ranking. A node and one of its best neighbours
 * tell each other the nodes that rank best for the other. A good neighbour knows better ones, so
 * the distance to the right neighbours shrinks by a constant factor each cycle. {@link
 * TManExchange} is that step; this class runs it while the neighbours change, and then only checks
 * on them.
 *
 * <p>The neighbours are always the best of the nodes that are known and not found dead, so in a
 * still cluster they only improve, and come to rest.
 *
 * <p>Source: Jelasity, Montresor and Babaoglu, "T-Man: Gossip-based fast overlay topology
 * construction" (2009).
 */
final class TManProtocol<P> {
  /** The sampler knows no profiles, so a random first view has to be asked for. */
  private static final int FIRST_GREETINGS = 5;

  /** A quiet node greets a stranger once in so many checks, which mends a split overlay. */
  private static final int CHECKS_PER_GREETING = 6;

  /** For how many cycles a sign of life spares its sender another check. */
  private static final int TRUSTED_CYCLES = 4;

  /** Reading a whole view would otherwise be most of what a quiet node does. */
  private static final int CYCLES_PER_SWEEP = 8;

  /** At 20% loss a living partner is given up once in 200,000 times. */
  private static final int PROBES = 12;

  private static final int MAX_AWAITED = 256;

  /** Hears what the application is to see. */
  interface Observer<P> {
    void onNeighbourChange(List<Descriptor<P>> neighbours);

    void onQuiet(boolean quiet);
  }

  private enum Phase {
    WAITING,
    SEARCHING,
    QUIET,
    LEFT
  }

  private final ProtocolContext context;
  private final PeerSampler peers;
  private final TManSettings settings;
  private final Observer<P> observer;
  private final RankedView<P> view;
  private final TManExchange<P> exchange;
  private final FailureDetector detector;
  private final Counter lost;
  private final Counter woken;
  private final long trustedNanos;
  private List<Descriptor<P>> neighbours = List.of();
  private @Nullable Descriptor<P> nextSelf;
  private Phase phase = Phase.WAITING;
  private int calmCycles;
  private int greetingsOwed;
  private long cycles;
  private long lastCycleAt;

  TManProtocol(ProtocolContext context, Shape<P> shape, Descriptor<P> self, Observer<P> observer) {
    this.context = context;
    this.peers = shape.peers();
    this.settings = shape.settings();
    this.observer = observer;
    this.view = new RankedView<>(context, self, shape.ranking(), settings);
    MessageFormat<P> format = new MessageFormat<>((peer, bytes) -> shape.codec().decode(bytes));
    Channel<Message<P>> channel = context.channel("tman/" + shape.name(), format, this::onMessage);
    this.exchange = new TManExchange<>(context, settings, view, channel);
    Timing timing = context.timing();
    long interval = Math.max(timing.roundTrip().toNanos(), timing.cycle().toNanos() / 4);
    this.detector =
        new FailureDetector(
            context, channel, Duration.ofNanos(interval), MAX_AWAITED, this::onDead);
    this.lost = context.counter("tman.neighbours-lost");
    this.woken = context.counter("tman.woken");
    this.trustedNanos = TRUSTED_CYCLES * context.timing().cycle().toNanos();
    this.cycles = context.random().nextInt(1 << 20); // Spreads the nodes' checks over time.
    this.lastCycleAt = context.nanoTime();
    context.every(context.timing().cycle(), this::onCycle);
    context.onLeave(this::leave);
  }

  /** Searches afresh, from random nodes. */
  void start() {
    if (phase != Phase.LEFT) {
      wake();
      greetingsOwed = FIRST_GREETINGS;
      greet();
    }
  }

  /** Takes a new profile in the next cycle, so that many changes cost no more than one. */
  void setProfile(Descriptor<P> changed) {
    nextSelf = changed;
  }

  /** Tells the old vicinity too, which would go on passing the old profile around. */
  private void move() {
    Descriptor<P> moved = nextSelf;
    nextSelf = null;
    if (moved == null || moved.withVersion(view.self().version).equals(view.self())) {
      return;
    }
    List<Descriptor<P>> vicinity = view.best(settings.vicinity());
    view.setSelf(moved.withVersion(view.self().version + 1));
    if (isRunning()) {
      vicinity.forEach(near -> ask(near, Wish.SIGN));
      start();
      review();
    }
  }

  private void onCycle() {
    boolean wasPaused = context.nanoTime() - lastCycleAt > trustedNanos;
    lastCycleAt = context.nanoTime();
    cycles++;
    if (wasPaused || cycles % CYCLES_PER_SWEEP == 0) {
      view.expire();
    }
    move();
    if (wasPaused && isRunning()) {
      check(settings.vicinity());
      start();
    } else if (phase == Phase.SEARCHING) {
      search();
    } else if (phase == Phase.QUIET) {
      keepUp();
    } else if (phase == Phase.WAITING && cycles % settings.checkEvery == 0) {
      // The greetings that spread the signal miss a few nodes, and all that join later.
      peers.sample().ifPresent(peer -> exchange.send(peer, new Waiting<>()));
    }
  }

  private void search() {
    if (calmCycles++ < settings.quietAfter) {
      greet();
      exchange.choosePartner(detector::isSuspected).ifPresent(partner -> ask(partner, Wish.ALL));
    } else {
      phase = Phase.QUIET;
      observer.onQuiet(true);
      check(settings.neighbours);
    }
  }

  private void keepUp() {
    if (cycles % settings.checkEvery == 0) {
      view.entries(settings.neighbours).stream()
          .min(Comparator.comparingLong(entry -> entry.spokeAt))
          .ifPresent(longestSilent -> ask(longestSilent.descriptor, Wish.FEW));
    }
    if (cycles % ((long) CHECKS_PER_GREETING * settings.checkEvery) == 1) {
      greet();
    } else if (neighbours.size() < settings.neighbours) {
      peers.sample().filter(peer -> view.find(peer.id()) == null).ifPresent(this::greet);
    }
  }

  private void greet() {
    for (Peer stranger : peers.sample(Math.max(1, greetingsOwed))) {
      if (greet(stranger)) {
        greetingsOwed = Math.max(0, greetingsOwed - 1);
      }
    }
  }

  private boolean greet(Peer stranger) {
    return exchange.send(stranger, exchange.bare(Wish.FEW));
  }

  /**
   * Starts an exchange, unless one is under way. It is also a probe, whose repeats carry no
   * entries.
   */
  private void ask(Descriptor<P> partner, Wish wish) {
    if (!detector.isSuspected(partner.peer)) {
      Offer<P> first = exchange.request(partner, wish, List.of());
      detector.suspect(
          partner.peer,
          PROBES,
          number -> exchange.send(partner.peer, number == 0 ? first : exchange.bare(wish)));
    }
  }

  private void check(int count) {
    for (Entry<P> entry : view.entries(count)) {
      if (context.nanoTime() - entry.spokeAt > trustedNanos) {
        ask(entry.descriptor, Wish.SIGN);
      }
    }
  }

  private void onMessage(Peer from, Message<P> message) {
    if (phase == Phase.LEFT) {
      return;
    }
    if (message instanceof Gone<P> gone) {
      onGone(from, gone.id());
    } else if (message instanceof Offer<P> offer && offer.sender().id() == from.id()) {
      if (phase == Phase.WAITING) {
        start();
      }
      detector.heardFrom(from);
      exchange.accept(offer, List.of());
    } else if (message instanceof Waiting && isRunning()) {
      exchange.reply(exchange.bare(Wish.FEW));
    }
    review();
  }

  /** Believes a node about itself. Another's word drops a reserve, but only checks a neighbour. */
  private void onGone(Peer from, long id) {
    Descriptor<P> held = view.find(id);
    if (held == null) {
      return;
    }
    if (held.peer.equals(from)) {
      onDead(from);
    } else if (neighbours.contains(held)) {
      ask(held, Wish.SIGN);
    } else {
      view.bury(id);
    }
  }

  private void onDead(Peer dead) {
    Descriptor<P> held = view.find(dead.id());
    if (held != null && !held.peer.equals(dead)) {
      return; // Another life of it has turned up meanwhile.
    }
    view.bury(dead.id());
    if (held != null && neighbours.contains(held)) {
      lost.increment();
      announceGone(dead.id());
      // Nodes often die together, so those next in line are checked at once, not one by one.
      check(settings.vicinity());
    }
    review();
  }

  private void leave(Runnable done) {
    announceGone(view.self().id());
    detector.clear();
    phase = Phase.LEFT;
    done.run();
  }

  private void announceGone(long id) {
    view.best(settings.vicinity()).forEach(near -> exchange.send(near.peer, new Gone<>(id)));
  }

  private void review() {
    List<Descriptor<P>> best = view.best(settings.neighbours);
    if (!best.equals(neighbours)) {
      neighbours = best;
      wake();
      observer.onNeighbourChange(best);
    }
  }

  private void wake() {
    calmCycles = 0;
    if (phase != Phase.SEARCHING) {
      phase = Phase.SEARCHING;
      woken.increment();
      observer.onQuiet(false);
    }
  }

  private boolean isRunning() {
    return phase == Phase.SEARCHING || phase == Phase.QUIET;
  }
}
