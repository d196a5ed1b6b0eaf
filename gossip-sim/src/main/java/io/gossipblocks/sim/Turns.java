package io.gossipblocks.sim;

import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import io.gossipblocks.runtime.internal.engine.Event;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The turns of some different nodes, which one thread runs before their time. What they do outside
 * their nodes is kept, and done as each falls due.
 *
 * <p>The objects are used again and again, since garbage would cost more. The running thread writes
 * hardly a reference into them: threads would contend for the collector's record of such writes.
 */
final class Turns {
  private final Scheduler scheduler;
  private final Workers workers;
  private final Turn[] turns = new Turn[Batch.GROUP];
  private List<Runnable> effects = List.of();
  private int size;
  private volatile boolean haveRun;

  Turns(Scheduler scheduler, Workers workers) {
    this.workers = workers;
    this.scheduler = scheduler;
    Arrays.setAll(turns, i -> new Turn());
  }

  void clear() {
    size = 0;
    haveRun = false;
  }

  /** Returns what takes an event's place. Until that fires, the node's clock shows its time. */
  Turn add(Event event, SimHost host) {
    Turn turn = turns[size++];
    turn.stamp(event.time(), event.sequence());
    turn.cause = event;
    turn.host = host;
    host.turn = turn;
    return turn;
  }

  /** Hands the turns to whichever thread is free. */
  void start() {
    if (size > 0) {
      workers.submit(this::run);
    }
  }

  private void run(Prefetcher ahead) {
    for (int i = 0; i < size; i++) {
      ahead.fetch(turns[i].cause);
      ahead.follow(turns[i].host, turns[i].cause);
    }
    ahead.run();
    effects = new ArrayList<>(2 * size);
    for (int i = 0; i < size; i++) {
      turns[i].run();
    }
    haveRun = true;
  }

  /** Runs other turns until these have run, and fetches what they have left to do. */
  private void await() {
    workers.workUntil(() -> haveRun);
    Prefetcher ahead = workers.prefetcher;
    for (int i = 0; i < size; i++) {
      ahead.follow(turns[i], null);
    }
    ahead.run();
  }

  /** One node's turn. As an event, it applies the effects. */
  final class Turn extends Event implements Prefetchable {
    private @Nullable SimHost host;
    private @Nullable Event cause;
    private int firstEffect;
    private int endOfEffects;
    private boolean isRunning;
    private boolean isFlushRequested;

    boolean isRunning() {
      return isRunning;
    }

    void requestFlush() {
      isFlushRequested = true;
    }

    /** Does something at this turn's time. Once it has run, only another node's listener asks. */
    void later(Runnable effect) {
      if (isRunning) {
        effects.add(effect);
      } else {
        scheduler.schedule(null, time() - scheduler.now(), effect);
      }
    }

    private void run() {
      isRunning = true;
      firstEffect = effects.size();
      try {
        Objects.requireNonNull(cause).fire();
        while (isFlushRequested) {
          isFlushRequested = false;
          Objects.requireNonNull(host).engine.flush();
        }
      } catch (RuntimeException | Error e) {
        later(
            () -> {
              throw e;
            });
      }
      endOfEffects = effects.size();
      isRunning = false;
    }

    @Override
    public void prefetch(Prefetcher ahead, @Nullable Object message) {
      ahead.fetch(host);
      for (int i = firstEffect; i < endOfEffects; i++) {
        ahead.fetch(effects.get(i));
      }
    }

    @Override
    public boolean isLocal() {
      return true;
    }

    @Override
    public void fire() {
      if (equals(turns[0])) {
        await();
      }
      Objects.requireNonNull(host).turn = null;
      host = null;
      cause = null;
      for (int i = firstEffect; i < endOfEffects; i++) {
        effects.get(i).run();
      }
    }
  }
}
