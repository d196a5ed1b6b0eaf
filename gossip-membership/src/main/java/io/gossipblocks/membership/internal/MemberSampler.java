package io.gossipblocks.membership.internal;

import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Throttle;
import io.gossipblocks.membership.internal.list.MemberList;
import io.gossipblocks.membership.internal.list.MemberRecord;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A small random view of the list, since blocks above take in all of a view. It is drawn afresh
 * when it is used up, when it is short or holds a member in doubt, and every few cycles.
 */
final class MemberSampler {
  private static final int VIEW_SIZE = 30;
  private static final int CYCLES_PER_VIEW = 5;

  /** A view in random order, and how many samples it has given. */
  private record Round(List<Peer> view, AtomicLong given) {}

  private final MemberList list;
  private final Listeners<List<Peer>> listeners;
  private volatile Round round = new Round(List.of(), new AtomicLong());
  private int age;

  MemberSampler(ProtocolContext context, MemberList list, String name) {
    this.list = list;
    this.listeners = context.listeners(name);
    Throttle redraw = new Throttle(context, context.timing().roundTrip().dividedBy(10), this::draw);
    list.observe(
        (old, now) -> {
          List<Peer> view = round.view();
          if (view.isEmpty()) {
            // A block above that waits for the list to be ready must find a peer then.
            draw();
          } else if (isOutdated(view, old, now)) {
            redraw.request();
          }
        });
    context.every(context.timing().cycle(), this::onCycle);
  }

  List<Peer> view() {
    return round.view();
  }

  List<Peer> sample(int count) {
    Checks.atLeast("count", count, 0);
    Round from = round;
    int size = from.view().size();
    int wanted = Math.min(count, size);
    long first = from.given().getAndAdd(wanted);
    return LongStream.range(first, first + wanted)
        .mapToObj(at -> from.view().get((int) (at % size)))
        .toList();
  }

  Subscription onViewChange(Consumer<? super List<Peer>> listener) {
    return listeners.add(listener);
  }

  private static boolean isOutdated(List<Peer> view, @Nullable MemberRecord old, MemberRecord now) {
    if (old == null || !old.isAlive()) {
      return now.isAlive() && view.size() < VIEW_SIZE;
    }
    return !(now.isAlive() && now.peer().equals(old.peer())) && view.contains(old.peer());
  }

  private void onCycle() {
    Round last = round;
    boolean isPartial = list.alive() > VIEW_SIZE + 1;
    if (last.given().get() >= last.view().size() || (isPartial && ++age >= CYCLES_PER_VIEW)) {
      draw();
    }
  }

  private void draw() {
    List<Peer> last = round.view();
    List<Peer> view = List.copyOf(list.randomAlive(VIEW_SIZE));
    round = new Round(view, new AtomicLong());
    age = 0;
    if (!listeners.isEmpty() && (view.size() != last.size() || !view.containsAll(last))) {
      listeners.publish(view);
    }
  }
}
