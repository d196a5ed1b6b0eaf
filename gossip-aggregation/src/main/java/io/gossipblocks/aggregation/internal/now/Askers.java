package io.gossipblocks.aggregation.internal.now;

import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Sums;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Round;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Total;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * This node's calls for fresh answers. A call rides the first wave of its query that reaches the
 * node after it, whoever began that. The node starts one only while it knows of none running, so a
 * query has about one wave at a time however many ask.
 */
final class Askers {
  /** A wave that lost a subtree, or placed a quantile roughly, is followed by another. */
  private static final int MAX_WAVES = 3;

  private static final double MAX_DOUBT = 0.02;

  /** The waves that this node has started and that are still gathering. */
  private static final int MAX_STARTED = 8;

  /** A wave that gave way waits for the winner this many round trips, or up to twice as many. */
  private static final int PAUSE = 4;

  private final Echo echo;
  private final ProtocolContext context;
  private final Contributor.Source source;
  private final long deadline;
  private final long roundTrip;
  private final Map<Long, Line> lines = new LinkedHashMap<>();

  Askers(Echo echo, Contributor.Source source) {
    this.echo = echo;
    this.context = echo.context;
    this.source = source;
    this.deadline = context.timing().deadline().toNanos();
    this.roundTrip = context.timing().roundTrip().toNanos();
  }

  Subscription add(@Nullable Query query, ToDoubleFunction<Tally> doubt, Consumer<Tally> onSums) {
    Line line = lines.computeIfAbsent(Round.keyOf(query), key -> new Line(query));
    Call call = new Call(line, doubt, onSums);
    line.calls.add(call);
    line.proceed();
    return call;
  }

  void onJoin(Wave wave) {
    Line line = lines.get(wave.round().query());
    if (line != null) {
      line.board(wave);
    }
  }

  void onEnd(Wave wave, @Nullable Total total, int freeRound) {
    Line line = lines.get(wave.round().query());
    if (line != null) {
      line.onEnd(wave, total, freeRound);
    }
  }

  /** The calls for one query. */
  private final class Line {
    private final @Nullable Query query;
    private final Set<Call> calls = new LinkedHashSet<>();
    private @Nullable Tally latest;
    private @Nullable Wave started;
    private boolean isStarting;
    private @Nullable Subscription timer;
    private long pausedUntil;
    private int leastRound;

    Line(@Nullable Query query) {
      this.query = query;
    }

    /** A wave that takes the place of another takes its calls too. */
    void board(Wave wave) {
      started =
          isStarting
              ? wave
              : started != null && started.round().equals(wave.round()) ? null : started;
      for (Call call : calls) {
        if (call.wave == null || call.wave.round().equals(wave.round())) {
          call.wave = wave;
          wave.await();
        }
      }
    }

    @SuppressWarnings("ReferenceEquality") // A wave is one object.
    void onEnd(Wave wave, @Nullable Total total, int freeRound) {
      long now = context.nanoTime();
      leastRound = freeRound;
      if (total != null) {
        latest = total.sums();
        pausedUntil = now;
      } else if (freeRound == 0) {
        pausedUntil = now + PAUSE * roundTrip + context.random().nextLong(PAUSE * roundTrip);
      }
      for (Call call : List.copyOf(calls)) {
        if (call.wave == wave) {
          call.wave = null;
          if (total != null) {
            call.take(total, now - wave.joinedAt());
          }
        }
      }
      proceedAfter(0);
    }

    void proceed() {
      long now = context.nanoTime();
      Call first = calls.stream().filter(call -> call.wave == null).findFirst().orElse(null);
      if (first == null) {
        return;
      }
      Wave running = echo.running(Round.keyOf(query));
      // A wave that takes far too long must not use up the time of those behind it.
      long notBefore =
          running == null ? pausedUntil : Math.max(pausedUntil, running.joinedAt() + deadline / 2);
      if (now < notBefore) {
        if (running != null) {
          running.await();
        }
        proceedAfter(notBefore - now);
      } else if (!start(Math.max(deadline / 4, first.dueAt - now))) {
        proceedAfter(roundTrip / 8);
      }
    }

    private boolean start(long time) {
      long gathering =
          lines.values().stream()
              .filter(line -> line.started != null && line.started.isGathering())
              .count();
      Tally blank = Sums.blank(query, latest != null ? latest : source.lastTally());
      isStarting = true;
      boolean hasStarted =
          gathering < MAX_STARTED && echo.start(blank, leastRound, Duration.ofNanos(time * 7 / 8));
      isStarting = false;
      return hasStarted;
    }

    private void proceedAfter(long nanos) {
      if (timer != null) {
        timer.close();
      }
      timer = calls.isEmpty() ? null : context.after(Duration.ofNanos(nanos), this::proceed);
    }
  }

  private final class Call implements Subscription {
    private final Line line;
    private final ToDoubleFunction<Tally> doubt;
    private final Consumer<Tally> onSums;
    private final long dueAt = context.nanoTime() + deadline - deadline / 16;
    private @Nullable Wave wave;
    private @Nullable Total best;
    private int waves;
    private @Nullable Subscription lastMoment;

    Call(Line line, ToDoubleFunction<Tally> doubt, Consumer<Tally> onSums) {
      this.line = line;
      this.doubt = doubt;
      this.onSums = onSums;
    }

    void take(Total total, long took) {
      Total better =
          best == null || !total.isCut() || total.sums().summed() >= best.sums().summed()
              ? total
              : best;
      best = better;
      long left = dueAt - context.nanoTime();
      boolean isGood = !better.isCut() && doubt.applyAsDouble(better.sums()) <= MAX_DOUBT;
      if (isGood || ++waves == MAX_WAVES || left < Math.min(took, deadline / 4)) {
        answer();
      } else if (lastMoment == null) {
        lastMoment = context.after(Duration.ofNanos(left), this::answer);
      }
    }

    private void answer() {
      close();
      onSums.accept(Objects.requireNonNull(best).sums());
    }

    @Override
    public void close() {
      if (lastMoment != null) {
        lastMoment.close();
      }
      if (line.calls.remove(this) && line.calls.isEmpty()) {
        line.proceedAfter(0);
        lines.remove(Round.keyOf(line.query));
      }
    }
  }
}
