package io.gossipblocks.sim;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.engine.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The network between simulated nodes. It starts without faults and with a delay of 10 to 50 ms,
 * and may be changed at any time. Each datagram meets its own fate, so they overtake each other.
 */
public final class SimNetwork {
  private final Scheduler scheduler;
  private final SplittableRandom random;
  private final Occupants occupants = new Occupants();
  private final List<BiPredicate<SimNode, SimNode>> cuts = new ArrayList<>();
  private long minDelay = Duration.ofMillis(10).toNanos();
  private long maxDelay = Duration.ofMillis(50).toNanos();
  private long @Nullable [][] siteDelays;
  private double loss;
  private double duplication;
  private long messages;
  private long datagrams;
  private long bytes;

  SimNetwork(Scheduler scheduler, SplittableRandom random) {
    this.scheduler = scheduler;
    this.random = random;
  }

  /** Loses each datagram with this probability. */
  public SimNetwork loss(double probability) {
    loss = Checks.range("loss", probability, 0, 1);
    return this;
  }

  /** Sends a second copy of each datagram with this probability. */
  public SimNetwork duplication(double probability) {
    duplication = Checks.range("duplication", probability, 0, 1);
    return this;
  }

  /** Delays each datagram by a fifth of {@code longest} to all of it. */
  public SimNetwork delay(Duration longest) {
    return delay(longest.dividedBy(5), longest);
  }

  /** Delays each datagram by a time drawn evenly from a range, up to a day. */
  public SimNetwork delay(Duration shortest, Duration longest) {
    Checks.range("delay", longest, Duration.ZERO, Duration.ofDays(1));
    minDelay = Checks.range("the shortest delay", shortest, Duration.ZERO, longest).toNanos();
    maxDelay = longest.toNanos();
    siteDelays = null;
    return this;
  }

  /**
   * Delays each datagram by half the round trip between two sites, in place of {@link #delay}. Node
   * i is at site i modulo their number.
   *
   * @param millis a square matrix of round trips in milliseconds, from row to column
   */
  public SimNetwork roundTrips(double[][] millis) {
    Checks.atLeast("the number of sites", millis.length, 1);
    long[][] delays = new long[millis.length][millis.length];
    for (int from = 0; from < millis.length; from++) {
      Checks.range("the length of row " + from, millis[from].length, millis.length, millis.length);
      for (int to = 0; to < millis.length; to++) {
        delays[from][to] = (long) (Checks.range("a round trip", millis[from][to], 0, 1e8) * 5e5);
      }
    }
    siteDelays = delays;
    minDelay = Arrays.stream(delays).flatMapToLong(Arrays::stream).min().orElseThrow();
    return this;
  }

  /** Separates the nodes that pass a test from the rest, both ways, until {@link #heal}. */
  public SimNetwork partition(Predicate<SimNode> side) {
    return cut((from, to) -> side.test(from) != side.test(to));
  }

  /** Loses, until {@link #heal}, the datagrams whose sender and receiver pass a test on arrival. */
  public SimNetwork cut(BiPredicate<SimNode, SimNode> fromTo) {
    cuts.add(Objects.requireNonNull(fromTo, "fromTo"));
    return this;
  }

  /** Ends every partition and cut. Loss, duplication and delay stay. */
  public SimNetwork heal() {
    cuts.clear();
    return this;
  }

  /** Returns what has been sent so far. */
  public Traffic traffic() {
    return new Traffic(messages, datagrams, bytes);
  }

  /** Returns the least time in which one node can reach another. */
  long leastDelay() {
    return minDelay;
  }

  boolean isTaken(Address address) {
    return occupants.get(address) != null;
  }

  void attach(SimHost host) {
    if (host.mappings != null) {
      host.mappings.attach();
    } else {
      occupy(host.node.self().address(), host);
    }
  }

  void detach(SimHost host) {
    if (host.mappings != null) {
      host.mappings.detach();
    } else {
      vacate(host.node.self().address());
    }
  }

  void occupy(Address address, SimHost host) {
    occupants.put(address, host);
  }

  void vacate(Address address) {
    occupants.remove(address);
  }

  void countMessages(int count) {
    messages += count;
  }

  private void carry(Arrival sent) {
    SimHost from = sent.from;
    if (from.mappings != null) {
      Address neighbour = from.mappings.neighbourAt(sent.to);
      sent.replyTo = neighbour != null ? null : from.mappings.leaveFor(sent.to);
      sent.to = neighbour != null ? neighbour : sent.to;
    }
    messages += sent.messages;
    datagrams++;
    bytes += sent.size;
    long queued = from.link != null ? pass(from.link.up, sent.size) : 0;
    if (queued == SimLink.DROPPED) {
      return;
    }
    if (happens(duplication) && !happens(loss)) {
      scheduler.schedule(sent.copy(), queued + delayBetween(from, sent.to));
    }
    if (!happens(loss)) {
      scheduler.schedule(sent, queued + delayBetween(from, sent.to));
    }
  }

  private long pass(SimLink.Line line, int size) {
    return happens(line.loss) ? SimLink.DROPPED : line.pass(size, scheduler.now());
  }

  private boolean happens(double probability) {
    return probability > 0 && random.nextDouble() < probability;
  }

  private long delayBetween(SimHost from, Address to) {
    if (siteDelays == null) {
      return minDelay + (long) (random.nextDouble() * (maxDelay - minDelay));
    }
    SimHost target = occupants.get(to);
    int sites = siteDelays.length;
    return target == null ? 0 : siteDelays[from.node.index() % sites][target.node.index() % sites];
  }

  private boolean isCut(SimHost from, SimHost to) {
    for (int i = 0; i < cuts.size(); i++) {
      if (cuts.get(i).test(from.node, to.node)) {
        return true;
      }
    }
    return false;
  }

  /** A {@link Datagram}, or in wire mode its bytes. To run it is to send it. */
  final class Arrival extends Event implements Runnable {
    final Object content;
    Address to;
    private final SimHost from;
    private final int size;
    private final int messages;

    /** Null where that is the sender's advertised address. */
    private @Nullable Address replyTo;

    /** Who was at the address a moment ago, and so is until it stops. */
    private @Nullable SimHost expected;

    Arrival(SimHost from, Address to, Object content, int size, int messages) {
      this.from = from;
      this.to = to;
      this.content = content;
      this.size = size;
      this.messages = messages;
    }

    @Override
    public void run() {
      carry(this);
    }

    private Arrival copy() {
      Object same = content instanceof byte[] array ? array.clone() : content;
      Arrival copy = new Arrival(from, to, same, size, messages);
      copy.replyTo = replyTo;
      return copy;
    }

    /** Looks up who is at the address now. */
    @Nullable SimHost recipient() {
      expected = occupants.get(to);
      return expected;
    }

    /** A cut is the user's code, which may read anything. */
    @Override
    public boolean isLocal() {
      return cuts.isEmpty();
    }

    @Override
    public void fire() {
      SimHost target =
          expected == null || expected.engine.isClosed() ? occupants.get(to) : expected;
      if (target == null || isCut(from, target)) {
        return;
      }
      if (target.mappings != null
          && !target.mappings.admits(
              from, replyTo != null ? replyTo : from.node.self().address(), to)) {
        return;
      }

      long queued = target.link == null ? 0 : pass(target.link.down, size);
      if (queued == 0) {
        reach(target);
      } else if (queued != SimLink.DROPPED) {
        scheduler.schedule(null, queued, () -> reach(target));
      }
    }

    private void reach(SimHost target) {
      if (!target.isPaused()) {
        deliverTo(target);
      } else if (target.interruptions().reserveBuffer()) {
        scheduler.schedule(target, 0, () -> deliverTo(target));
      }
    }

    private void deliverTo(SimHost target) {
      if (target.wire == null) {
        target.engine.receive((Datagram) content, replyTo);
      } else if (!target.engine.isClosed()) {
        target.wire.receive((byte[]) content, replyTo);
      }
    }
  }
}
