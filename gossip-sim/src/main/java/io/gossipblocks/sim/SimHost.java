package io.gossipblocks.sim;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.engine.Engine;
import io.gossipblocks.runtime.internal.engine.Event;
import io.gossipblocks.runtime.internal.engine.Host;
import io.gossipblocks.runtime.internal.wire.Wire;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The world as one simulated node's engine sees it. */
final class SimHost implements Host, Prefetchable {
  /** The wall clocks start on 1 January 2025. */
  private static final long FIRST_MILLIS = 1_735_689_600_000L;

  private static final long BLOCKING_WORK_NANOS = 1_000_000;

  final SimNode node;
  final Engine engine;
  final @Nullable Wire wire;
  private final Simulator simulator;
  private final List<Address> seeds;

  /** Where the node is reached if it cannot be dialled. */
  final @Nullable NatMappings mappings;

  long clockShiftMillis;
  @Nullable SimLink link;

  private @Nullable Interruptions interruptions;

  /** The turn that it has been given ahead of the scheduler's time, if any. */
  Turns.@Nullable Turn turn;

  SimHost(
      Simulator simulator,
      SimNode node,
      Peer self,
      List<Address> seeds,
      boolean dialable,
      @Nullable SimNat nat) {
    this.simulator = simulator;
    this.node = node;
    this.seeds = seeds;
    this.mappings = dialable ? null : new NatMappings(simulator, this, nat);
    SplittableRandom random = simulator.population.newRandom();
    this.engine = new Engine(self, this, simulator.settings, random);
    Keyring keys = simulator.keys == null ? null : simulator.keys.apply(node.index());
    this.wire =
        simulator.settings.encoded()
            ? new Wire(
                engine,
                simulator.settings.cluster(),
                keys,
                (keys == null ? simulator.salts : simulator.salts.split())::nextBytes,
                (to, bytes) -> carry(to, bytes, bytes.length, 0))
            : null;
  }

  Interruptions interruptions() {
    if (interruptions == null) {
      interruptions = new Interruptions(simulator.scheduler);
    }
    return interruptions;
  }

  boolean isPaused() {
    return interruptions != null && interruptions.isPaused();
  }

  /** Keeps an event of a live node for later, and returns false if it is to fire now. */
  boolean defer(Event event) {
    return interruptions != null && !engine.isClosed() && interruptions.defer(event);
  }

  /** Returns whether its next event goes straight to its engine. */
  boolean canRunAhead() {
    return turn == null && link == null && interruptions == null && mappings == null;
  }

  /** Takes the event that is about to happen here. */
  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object event) {
    Object content = event instanceof SimNetwork.Arrival arrival ? arrival.content : null;
    ahead.fetch(content);
    ahead.follow(engine, content);
    if (content == null && event instanceof Prefetchable timer) {
      timer.prefetch(ahead, null);
    }
  }

  private long now() {
    return turn == null ? simulator.scheduler.now() : turn.time();
  }

  @Override
  public long nanoTime() {
    return interruptions == null ? now() : now() - interruptions.clockLag();
  }

  @Override
  public long lateness(Event event) {
    return now() - event.time();
  }

  @Override
  public long wallClockMillis() {
    return FIRST_MILLIS + now() / 1_000_000 + clockShiftMillis;
  }

  @Override
  public List<Address> seeds() {
    return seeds;
  }

  @Override
  public boolean expectsPeers() {
    return !seeds.isEmpty();
  }

  @Override
  public void schedule(Event event, long delayNanos) {
    if (turn != null) {
      turn.later(() -> simulator.scheduler.schedule(event, delayNanos));
    } else {
      simulator.scheduler.schedule(
          event, delayNanos + (interruptions == null ? 0 : interruptions.untilWaking()));
    }
  }

  @Override
  public boolean submit(Runnable task) {
    outside(() -> simulator.scheduler.schedule(this, 0, task));
    return true;
  }

  @Override
  public void requestFlush() {
    if (turn != null && turn.isRunning()) {
      turn.requestFlush();
    } else {
      simulator.scheduler.flushAfterTurn(this);
    }
  }

  /** Changes something outside this node, when the scheduler has reached the node's time. */
  private void outside(Runnable effect) {
    if (turn != null) {
      turn.later(effect);
    } else {
      effect.run();
    }
  }

  @Override
  public void transmit(Datagram datagram) {
    int messages = datagram.frames();
    if (wire != null) {
      outside(() -> simulator.network.countMessages(messages));
      wire.send(datagram);
    } else {
      carry(datagram.address(), datagram, datagram.size(), messages);
    }
  }

  private void carry(Address to, Object content, int size, int messages) {
    outside(simulator.network.new Arrival(this, to, content, size, messages));
  }

  @Override
  public boolean isHoldingDatagrams() {
    return wire != null && wire.isHoldingDatagrams();
  }

  @Override
  public void runListener(Runnable task) {
    submit(task);
  }

  @Override
  public void runCompletion(Runnable task) {
    submit(task);
  }

  @Override
  public void runBlocking(Runnable task) {
    long nanos =
        interruptions != null && simulator.scheduler.now() < interruptions.slowUntil
            ? interruptions.slowJobNanos
            : BLOCKING_WORK_NANOS;
    outside(() -> simulator.scheduler.schedule(this, nanos, () -> runUnlessStalled(task)));
  }

  private void runUnlessStalled(Runnable task) {
    long stall = interruptions == null ? 0 : interruptions.stalledUntil - simulator.scheduler.now();
    if (engine.isClosed()) {
      return;
    }
    if (stall > 0) {
      simulator.scheduler.schedule(this, stall, () -> runUnlessStalled(task));
    } else {
      task.run();
    }
  }

  @Override
  public void onStopped() {
    if (turn != null && turn.isRunning()) {
      turn.later(this::onStopped);
    } else {
      simulator.scheduler.settle();
      node.onStopped();
    }
  }

  @Override
  public void onFailure(Throwable failure) {
    if (!simulator.toleratesExceptions) {
      outside(
          () ->
              simulator.scheduler.abort(
                  new IllegalStateException(
                      node + " threw at " + simulator.elapsed() + " with seed " + simulator.seed,
                      failure)));
    }
  }
}
