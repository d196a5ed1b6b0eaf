package io.gossipblocks.system.fuzz;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Timing;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.engine.Engine;
import io.gossipblocks.runtime.internal.engine.EngineSettings;
import io.gossipblocks.runtime.internal.engine.Event;
import io.gossipblocks.runtime.internal.engine.EventHeap;
import io.gossipblocks.runtime.internal.engine.Host;
import io.gossipblocks.runtime.internal.wire.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A node's engine and wire with one channel, whose bytes and time are in a test's hands. */
final class Station implements Host {
  static final int CLUSTER = 7;
  static final int LARGEST = 4000;
  static final String CHANNEL = "mail";

  final Peer self;
  final Engine engine;
  final Wire wire;
  final Channel<byte[]> channel;
  final List<byte[]> received = new ArrayList<>();
  final List<byte[]> sent = new ArrayList<>();

  private final EventHeap events = new EventHeap();

  /** Lets time pass within a turn, as on a real node. */
  long nanosPerReading;

  private long now;
  private long sequence;

  /** Each byte of its salt is its id. */
  Station(int id, @Nullable Keyring keys) {
    EngineSettings settings =
        new EngineSettings(
            CLUSTER,
            Timing.lan(),
            512,
            LARGEST,
            keys != null,
            true,
            EngineSettings.UNCAPPED,
            EngineSettings.QUEUE_BYTES,
            EngineSettings.LISTENER_QUEUE,
            new Warnings());
    self = peer(id);
    engine = new Engine(self, this, settings, new SplittableRandom(id));
    wire =
        new Wire(
            engine, CLUSTER, keys, salt -> Arrays.fill(salt, (byte) id), (to, b) -> sent.add(b));
    channel = engine.context().channel(CHANNEL, Codec.bytes(), (from, b) -> received.add(b));
  }

  static Peer peer(int id) {
    return new Peer(id, 0, Address.of("127.0.0." + id + ":7946"));
  }

  void receive(byte[] datagram) {
    wire.receive(datagram, null);
    engine.flush();
  }

  void run(Duration time) {
    long until = now + time.toNanos();
    for (engine.flush(); !events.isEmpty() && events.nextTime() <= until; engine.flush()) {
      now = Math.max(now, events.nextTime());
      events.poll().fire();
    }
    now = Math.max(now, until);
  }

  /** Requires a message of some size to arrive whole, and returns all that the sender sent. */
  List<byte[]> requireDelivery(Station to, int size) {
    byte[] message = new byte[size];
    Arrays.fill(message, (byte) size);
    List<byte[]> traffic = new ArrayList<>();
    channel.send(to.self, message);
    for (int round = 0; round < 20 && !to.hasReceived(message); round++) {
      run(Duration.ofMillis(100));
      to.run(Duration.ofMillis(100));
      traffic.addAll(sent);
      handTo(to);
      to.handTo(this);
    }
    if (!to.hasReceived(message)) {
      throw new AssertionError(self + " can no longer send to " + to.self);
    }
    return traffic;
  }

  private boolean hasReceived(byte[] message) {
    return received.stream().anyMatch(each -> Arrays.equals(each, message));
  }

  private void handTo(Station other) {
    sent.forEach(other::receive);
    sent.clear();
  }

  @Override
  public long nanoTime() {
    now += nanosPerReading;
    return now;
  }

  @Override
  public long wallClockMillis() {
    return now / 1_000_000;
  }

  @Override
  public List<Address> seeds() {
    return List.of();
  }

  @Override
  public boolean expectsPeers() {
    return false;
  }

  @Override
  public void schedule(Event event, long delayNanos) {
    event.stamp(now + delayNanos, sequence++);
    events.add(event);
  }

  @Override
  public boolean submit(Runnable task) {
    schedule(
        new Event() {
          @Override
          public void fire() {
            task.run();
          }
        },
        0);
    return true;
  }

  @Override
  public void requestFlush() {}

  @Override
  public void transmit(Datagram datagram) {
    wire.send(datagram);
  }

  @Override
  public boolean isHoldingDatagrams() {
    return wire.isHoldingDatagrams();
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
    submit(task);
  }

  @Override
  public void onStopped() {}

  @Override
  public void onFailure(Throwable failure) {
    throw new AssertionError(self + " threw", failure);
  }
}
