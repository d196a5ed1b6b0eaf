package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.runtime.internal.engine.Event;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventQueueTest {
  private static final long[] HORIZONS = {1, 1_000_000, 50_000_000, 10_000_000_000L};

  private final EventQueue queue = new EventQueue();
  private final TreeMap<Long, Queue<Event>> expected = new TreeMap<>();

  /** Times are rounded to a grain, so that near and distant events often tie. */
  @ParameterizedTest
  @ValueSource(longs = {1, 100_000, 500_000_000})
  void eventsComeByTimeAndThenInTheOrderOfTheirScheduling(long grain) {
    SplittableRandom random = new SplittableRandom(grain);
    long now = 0;
    for (int step = 0; step < 3000; step++) {
      for (int i = random.nextInt(5); i > 0; i--) {
        add(now + random.nextLong(HORIZONS[random.nextInt(HORIZONS.length)]) / grain * grain);
      }
      long limit = now + random.nextLong(HORIZONS[random.nextInt(HORIZONS.length)]) / grain * grain;
      Event event = queue.poll(limit, null);

      assertThat(event).isSameAs(takeExpected(limit));
      now = event == null ? limit : event.time();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {127, 128, 5000})
  void soDoManyOfOneMillisecond(int events) {
    SplittableRandom random = new SplittableRandom(events);
    long[] times = random.longs(events / 2, 1 << 20, 2 << 20).toArray();
    for (int i = 0; i < events; i++) {
      add(times[random.nextInt(times.length)]);
    }
    for (int i = 0; i <= events; i++) {
      assertThat(queue.poll(2 << 20, null)).isSameAs(takeExpected(2 << 20));
    }
  }

  private void add(long time) {
    Event event =
        new Event() {
          @Override
          public void fire() {}
        };
    queue.add(event, time);
    expected.computeIfAbsent(time, unused -> new ArrayDeque<>()).add(event);
  }

  private Event takeExpected(long limit) {
    Map.Entry<Long, Queue<Event>> first = expected.firstEntry();
    if (first == null || first.getKey() > limit) {
      return null;
    }
    Event event = first.getValue().remove();
    if (first.getValue().isEmpty()) {
      expected.pollFirstEntry();
    }
    return event;
  }
}
