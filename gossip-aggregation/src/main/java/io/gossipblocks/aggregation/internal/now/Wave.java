package io.gossipblocks.aggregation.internal.now;

import io.gossipblocks.aggregation.internal.mass.Sums;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Abort;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Ask;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Round;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Signal;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Total;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Word;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One node's part in one wave. It gathers from the peers that it has asked, echoes to its parent,
 * and passes the end on to its children. Whoever waits asks again at each timeout; an answer may
 * take as long as a subtree does, so what counts is how long a peer has been silent.
 */
final class Wave {
  private enum Phase {
    GATHERING,
    ECHOED,
    OVER
  }

  /** At 20% loss, one peer in 1,300 is silent this often. Few of those have joined. */
  private static final int ASKS = 7;

  /** A child or a parent stands for many nodes, so it is given longer. */
  private static final int ASKS_IN_TREE = 14;

  /** The measured timeout can be far shorter than a pause; the timing's round trip is not. */
  private static final double ROUND_TRIPS_AN_ASK = 0.5;

  /** A peer from which this node awaits something. */
  private final class Awaited {
    private final Peer peer;
    private boolean isInTree;
    private int asks;
    private long heardAt = context.nanoTime();

    Awaited(Peer peer, boolean isInTree) {
      this.peer = peer;
      this.isInTree = isInTree;
    }

    void hear() {
      isInTree = true;
      asks = 0;
      heardAt = context.nanoTime();
    }

    boolean isSilent(long now) {
      int limit = isInTree ? ASKS_IN_TREE : ASKS;
      return asks >= limit && now - heardAt >= limit * ROUND_TRIPS_AN_ASK * roundTrip;
    }

    void ask(WaveMessage message) {
      if (asks == 0 || !echo.carrier.isUnderway(peer)) {
        asks++;
        echo.carrier.send(peer, message);
      }
    }
  }

  private final Echo echo;
  private final ProtocolContext context;
  private final long roundTrip;
  private final Ask ask;
  private final Round round;
  private final @Nullable Awaited parent;
  private final Consumer<WaveMessage> toParent;
  private final long joinedAt;
  private final long joinedWall;
  private final long dueAt;
  private final Subscription expiry;
  private final ArrayList<Awaited> awaited = new ArrayList<>();
  private final List<Peer> children = new ArrayList<>();
  private Phase phase = Phase.GATHERING;
  private Tally sums;
  private boolean isCut;
  private boolean isWanted;
  private @Nullable Total result;
  private @Nullable Subscription timer;

  /** Joins a wave, in the receiver of the parent's message; or starts it, without a parent. */
  Wave(Echo echo, Ask ask, @Nullable Peer parent, Tally own) {
    this.echo = echo;
    this.context = echo.context;
    this.roundTrip = context.timing().roundTrip().toNanos();
    this.ask = ask;
    this.round = ask.round();
    this.parent = parent == null ? null : new Awaited(parent, true);
    this.toParent = parent == null ? message -> {} : echo.carrier.wayBack();
    this.sums = own;
    this.joinedAt = context.nanoTime();
    this.joinedWall = context.wallClockMillis();
    Duration deadline = context.timing().deadline();
    this.dueAt =
        joinedAt + Math.min(TimeUnit.MILLISECONDS.toNanos(ask.millis()), deadline.toNanos());
    this.expiry = context.after(deadline.multipliedBy(2), this::expire);
  }

  Round round() {
    return round;
  }

  long id() {
    return ask.id();
  }

  long joinedAt() {
    return joinedAt;
  }

  boolean isGathering() {
    return phase == Phase.GATHERING;
  }

  boolean isOver() {
    return phase == Phase.OVER;
  }

  boolean hasResult() {
    return result != null;
  }

  void spread(List<Peer> others) {
    for (Peer peer : others) {
      awaited.add(new Awaited(peer, false));
    }
    if (!others.isEmpty() && onward().millis() > 0) {
      toParent.accept(new Signal(round, id(), Word.WORKING));
      poll();
    } else {
      isCut = !others.isEmpty();
      report();
    }
  }

  /** Each level gets less time than the one above, so that its echo is there when that is due. */
  private Ask onward() {
    long left = dueAt - context.nanoTime();
    long millis = TimeUnit.NANOSECONDS.toMillis(Math.max(0, left - Math.min(roundTrip, left / 4)));
    return new Ask(ask.number(), id(), (int) millis, ask.blank());
  }

  /** Makes sure that this node learns how the wave ends. */
  void await() {
    if (!isWanted) {
      isWanted = true;
      if (phase == Phase.ECHOED) {
        poll();
      }
    }
  }

  private void poll() {
    long now = context.nanoTime();
    if (phase == Phase.GATHERING) {
      // After a suspension the others have forgotten the wave, and would enter it a second time.
      boolean isDue =
          now >= dueAt
              || context.wallClockMillis() - joinedWall > context.timing().deadline().toMillis();
      for (Awaited each : List.copyOf(awaited)) {
        if (isDue || each.isSilent(now)) {
          isCut |= isDue || each.isInTree;
          awaited.remove(each);
        }
      }
      if (awaited.isEmpty()) {
        report();
        return;
      }
      Ask again = onward();
      for (Awaited each : awaited) {
        each.ask(again);
      }
      pollLater(dueAt - now);
    } else if (parent != null && parent.isSilent(now)) {
      abort(0);
    } else if (parent != null) {
      parent.ask(new Signal(round, id(), Word.WAITING));
      pollLater(Long.MAX_VALUE);
    }
  }

  private void pollLater(long atMost) {
    stopPolling();
    long timeout = context.peerStates().timeout().toNanos();
    timer = context.after(Duration.ofNanos(Math.min(timeout, atMost)), this::poll);
  }

  private void stopPolling() {
    if (timer != null) {
      timer.close();
      timer = null;
    }
  }

  private void report() {
    stopPolling();
    awaited.clear();
    awaited.trimToSize();
    if (parent == null) {
      end(new Total(ask.number(), id(), sums, isCut, true), 0);
      return;
    }
    phase = Phase.ECHOED;
    parent.hear();
    toParent.accept(subtotal());
    if (isWanted) {
      pollLater(Long.MAX_VALUE);
    }
  }

  private Total subtotal() {
    return new Total(ask.number(), id(), sums, isCut, false);
  }

  void onMessage(Peer from, WaveMessage message) {
    boolean isParent = parent != null && parent.peer.equals(from);
    Awaited peer = find(from);
    if (message instanceof Ask) {
      echo.carrier.wayBack().accept(answerToAsk(isParent));
    } else if (message instanceof Signal signal) {
      onSignal(signal.word(), isParent ? parent : peer, from);
    } else if (message instanceof Abort abort && (isParent || peer != null)) {
      abort(abort.freeRound());
    } else if (message instanceof Total total && total.isWhole() && isParent) {
      end(total, 0);
    } else if (message instanceof Total total && !total.isWhole() && peer != null) {
      sums = Sums.of(sums, total.sums());
      isCut |= total.isCut();
      children.add(from);
      passOver(from);
    }
  }

  private @Nullable Awaited find(Peer peer) {
    for (Awaited each : awaited) {
      if (each.peer.equals(peer)) {
        return each;
      }
    }
    return null;
  }

  private WaveMessage answerToAsk(boolean isParent) {
    if (isOver() && result == null) {
      return new Abort(round, id(), 0);
    } else if (isParent && phase == Phase.ECHOED) {
      return subtotal();
    }
    return new Signal(round, id(), isParent && isGathering() ? Word.WORKING : Word.DECLINED);
  }

  private void onSignal(Word word, @Nullable Awaited sender, Peer from) {
    if (word == Word.DECLINED) {
      passOver(from);
    } else if (word == Word.WORKING && sender != null) {
      sender.hear();
    } else if (word == Word.WAITING) {
      WaveMessage going =
          isOver() ? new Abort(round, id(), 0) : new Signal(round, id(), Word.WORKING);
      echo.carrier.wayBack().accept(result != null ? result : going);
      await();
    }
  }

  /** Awaits nothing more from a peer. */
  void passOver(Peer peer) {
    if (awaited.remove(find(peer)) && awaited.isEmpty()) {
      report();
    }
  }

  private void abort(int freeRound) {
    if (isGathering()) {
      toParent.accept(new Abort(round, id(), freeRound));
    }
    end(null, freeRound);
  }

  private void end(@Nullable Total total, int freeRound) {
    if (isOver()) {
      return;
    }
    phase = Phase.OVER;
    result = total;
    stopPolling();
    awaited.clear();
    WaveMessage last = total != null ? total : new Abort(round, id(), 0);
    for (Peer child : children) {
      echo.carrier.send(child, last);
    }
    echo.onEnd(this, total, freeRound);
  }

  private void expire() {
    forget();
    end(null, 0);
  }

  /** Drops the wave without a word. Who asks about it later is told that it has failed. */
  void forget() {
    stopPolling();
    expiry.close();
    echo.remove(this);
  }
}
