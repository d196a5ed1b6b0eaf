package io.gossipblocks.sim;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.engine.Engine;
import io.gossipblocks.runtime.internal.engine.Event;
import io.gossipblocks.runtime.internal.engine.Host;
import io.gossipblocks.runtime.internal.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The world as one simulated node's engine sees it. */
final class SimHost implements Host {
  /** The wall clocks start on 1 January 2025. */
  private static final long FIRST_MILLIS = 1_735_689_600_000L;

  private static final long BLOCKING_WORK_NANOS = 1_000_000;

  /** How many datagrams a paused node's socket holds. */
  private static final int SOCKET_BUFFER = 256;

  final SimNode node;
  final Engine engine;
  final @Nullable Wire wire;
  private final Simulator simulator;
  private final Scheduler scheduler;
  private final List<Address> seeds;

  /** The only address at which a node that cannot be dialled is reached, like a NAT's mapping. */
  final @Nullable Address mappedAddress;

  long clockShiftMillis;

  /** What has fallen due during a pause; null while the node runs. */
  private @Nullable List<Event> deferred;

  private int buffered;
  private long pausedUntil;

  SimHost(
      Simulator simulator,
      SimNode node,
      Peer self,
      List<Address> seeds,
      @Nullable Address mappedAddress) {
    this.simulator = simulator;
    this.scheduler = simulator.scheduler;
    this.node = node;
    this.seeds = seeds;
    this.mappedAddress = mappedAddress;
    SplittableRandom random = simulator.population.newRandom();
    this.engine = new Engine(self, this, simulator.settings, random);
    Keyring keys = simulator.keys == null ? null : simulator.keys.apply(node.index());
    this.wire =
        simulator.settings.encoded()
            ? new Wire(
                engine,
                simulator.settings.cluster(),
                keys,
                simulator.salts::nextBytes,
                (to, bytes) -> simulator.network.carry(this, to, bytes, bytes.length))
            : null;
  }

  void pause(long nanos) {
    pausedUntil = Math.max(pausedUntil, scheduler.now() + nanos);
    if (deferred == null) {
      deferred = new ArrayList<>();
    }
    scheduler.schedule(
        null,
        nanos,
        () -> {
          if (scheduler.now() >= pausedUntil) {
            resume();
          }
        });
  }

  void resume() {
    List<Event> due = deferred;
    deferred = null;
    pausedUntil = 0;
    buffered = 0;
    if (due != null) {
      due.forEach(Event::fire);
    }
  }

  boolean isPaused() {
    return deferred != null;
  }

  /** Keeps an event until the pause ends, and returns false if there is no pause. */
  boolean defer(Event event) {
    return deferred != null && deferred.add(event);
  }

  /** Returns whether a paused node's socket has room for one more datagram, and takes it. */
  boolean reserveBuffer() {
    return buffered++ < SOCKET_BUFFER;
  }

  @Override
  public long nanoTime() {
    return scheduler.now();
  }

  @Override
  public long wallClockMillis() {
    return FIRST_MILLIS + scheduler.now() / 1_000_000 + clockShiftMillis;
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
    scheduler.schedule(event, delayNanos);
  }

  @Override
  public boolean submit(Runnable task) {
    scheduler.schedule(this, 0, task);
    return true;
  }

  @Override
  public void requestFlush() {
    scheduler.flushAfterTurn(this);
  }

  @Override
  public void transmit(Datagram datagram) {
    simulator.network.countMessages(datagram);
    if (wire != null) {
      wire.send(datagram);
    } else {
      simulator.network.carry(this, datagram.address(), datagram, datagram.size());
    }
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
    scheduler.schedule(
        this,
        BLOCKING_WORK_NANOS,
        () -> {
          if (!engine.isClosed()) {
            task.run();
          }
        });
  }

  @Override
  public void onStopped() {
    node.onStopped();
  }

  @Override
  public void onFailure(Throwable failure) {
    if (!simulator.toleratesExceptions) {
      scheduler.abort(
          new IllegalStateException(
              node + " threw at " + simulator.elapsed() + " with seed " + simulator.seed, failure));
    }
  }
}
