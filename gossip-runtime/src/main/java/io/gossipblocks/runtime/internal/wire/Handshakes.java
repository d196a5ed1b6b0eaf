package io.gossipblocks.runtime.internal.wire;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.engine.Drop;
import io.gossipblocks.runtime.internal.engine.Engine;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds datagrams for addresses with which there is no session, and greets those. The hellos stop
 * after four round trips, so that a dead address costs little. The datagrams stay for half a
 * deadline, so that a path that is slower than expected loses none.
 */
final class Handshakes {
  private static final int MAX_OPEN = 1024;
  private static final int HELLOS = 4;

  private record Held(Datagram datagram, long since) {}

  private final Engine engine;
  private final ProtocolContext context;
  private final BiConsumer<Address, Long> sayHello;
  private final Map<Address, Handshake> byAddress = new LinkedHashMap<>();
  private final Map<Long, Handshake> byNumber = new HashMap<>();
  private long lastNumber;
  private long heldBytes;

  Handshakes(Engine engine, BiConsumer<Address, Long> sayHello) {
    this.engine = engine;
    this.context = engine.context();
    this.sayHello = sayHello;
  }

  /** Keeps a datagram until its address has answered, or drops and counts it. */
  void hold(Datagram datagram) {
    Address to = datagram.address();
    if (isFull(to)) {
      // Those that have had all their hellos are most likely dead, and must not keep out the rest.
      byAddress.values().stream().filter(Handshake::isQuiet).toList().forEach(Handshake::giveUp);
    }
    if (isFull(to)) {
      engine.incidents().dropped(Drop.HANDSHAKE, to);
    } else {
      byAddress.computeIfAbsent(to, Handshake::new).add(datagram);
    }
  }

  private boolean isFull(Address to) {
    return heldBytes >= engine.maxHeldBytes()
        || (byAddress.size() >= MAX_OPEN && !byAddress.containsKey(to));
  }

  /** Ends the handshake that a challenge names, and returns what was held for it. */
  List<Datagram> finish(long number) {
    Handshake handshake = byNumber.get(number);
    return handshake == null ? List.of() : handshake.end();
  }

  /** Returns whether some address is still being greeted. */
  boolean isGreeting() {
    return !byAddress.values().stream().allMatch(Handshake::isQuiet);
  }

  private final class Handshake {
    private final long number = ++lastNumber;
    private final Address address;
    private final Queue<Held> held = new ArrayDeque<>(2);
    private int hellos = HELLOS + 1;
    private @Nullable Subscription timer;

    Handshake(Address address) {
      this.address = address;
      byNumber.put(number, this);
    }

    boolean isQuiet() {
      return hellos > HELLOS;
    }

    void add(Datagram datagram) {
      held.add(new Held(datagram, context.nanoTime()));
      heldBytes += datagram.size();
      if (isQuiet()) {
        hellos = 0;
        stopTimer();
        onTimer();
      }
    }

    private void onTimer() {
      Duration roundTrip = context.timing().roundTrip();
      long patience =
          Math.max(HELLOS * roundTrip.toNanos(), context.timing().deadline().toNanos() / 2);
      long staleUpTo = context.nanoTime() - patience;
      while (!held.isEmpty() && held.element().since() <= staleUpTo) {
        heldBytes -= held.remove().datagram().size();
        engine.incidents().dropped(Drop.HANDSHAKE, address);
      }
      if (held.isEmpty()) {
        end();
      } else if (!isQuiet() && hellos++ < HELLOS) {
        timer = context.after(roundTrip, this::onTimer);
        sayHello.accept(address, number);
      } else {
        timer = context.after(Duration.ofNanos(held.element().since() - staleUpTo), this::onTimer);
      }
    }

    private void stopTimer() {
      if (timer != null) {
        timer.close();
      }
    }

    void giveUp() {
      end().forEach(datagram -> engine.incidents().dropped(Drop.HANDSHAKE, address));
    }

    List<Datagram> end() {
      stopTimer();
      byAddress.remove(address);
      byNumber.remove(number);
      List<Datagram> datagrams = held.stream().map(Held::datagram).toList();
      datagrams.forEach(datagram -> heldBytes -= datagram.size());
      return datagrams;
    }
  }
}
