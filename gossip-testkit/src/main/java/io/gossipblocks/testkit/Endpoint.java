package io.gossipblocks.testkit;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A started transport, and a record of all that it has received. */
final class Endpoint {
  /** The array that the transport handed over, and what it held at that moment. */
  record Arrival(byte[] array, byte[] content, @Nullable Address replyTo) {}

  private static final Duration RESEND = Duration.ofMillis(100);

  final Transport transport;
  final Address address;
  private final Duration patience;
  private final List<Arrival> arrivals = new ArrayList<>();
  private volatile Runnable afterArrival = () -> {};

  Endpoint(Transport transport, Duration patience) {
    this.transport = transport;
    this.patience = patience;
    this.address = transport.start(this::receive);
  }

  /** Makes the receiver do this with every further message, once it is recorded. */
  void afterArrival(Runnable action) {
    afterArrival = action;
  }

  synchronized List<Arrival> arrivals() {
    return List.copyOf(arrivals);
  }

  /** Sends a message once, and waits for it. */
  Arrival deliver(Endpoint to, byte[] message, String what) throws InterruptedException {
    return deliver(to.address, to, message, what);
  }

  /** Sends a message once to an address, and waits for it at an endpoint. */
  Arrival deliver(Address via, Endpoint to, byte[] message, String what)
      throws InterruptedException {
    assertTrue(transport.send(via, message.clone()), "an idle transport refused " + what);
    return to.await(message, patience).orElseGet(() -> missing(what));
  }

  /** Sends a message until it arrives, for when the network is not idle. */
  void insist(Endpoint to, byte[] message, String what) throws InterruptedException {
    long start = System.nanoTime();
    do {
      transport.send(to.address, message.clone());
      if (to.await(message, RESEND).isPresent()) {
        return;
      }
    } while (System.nanoTime() - start < patience.toNanos());
    missing(what);
  }

  synchronized Optional<Arrival> await(byte[] message, Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    for (int next = 0; ; next++) {
      while (next == arrivals.size()) {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
          return Optional.empty();
        }
        NANOSECONDS.timedWait(this, left);
      }
      if (Arrays.equals(arrivals.get(next).content(), message)) {
        return Optional.of(arrivals.get(next));
      }
    }
  }

  private Arrival missing(String what) {
    return fail(what + " did not arrive unchanged within " + patience.toMillis() + " ms");
  }

  private void receive(byte[] message, @Nullable Address replyTo) {
    synchronized (this) {
      arrivals.add(new Arrival(message, message.clone(), replyTo));
      notifyAll();
    }
    afterArrival.run();
  }
}
