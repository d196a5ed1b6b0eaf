package io.gossipblocks.sampling.internal.broadcast;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.sampling.Samples;
import io.gossipblocks.sampling.internal.broadcast.Buffer.Held;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BufferTest {
  private static final long SECOND = 1_000_000_000;

  private final List<Long> displaced = new ArrayList<>();
  private final Buffer buffer =
      new Buffer(
          new BroadcastSettings()
              .with(
                  settings -> {
                    settings.maxMessages = 6;
                    settings.maxBytes = 100;
                  }),
          Duration.ofSeconds(10),
          displaced::add);

  @Test
  void ageTravelsWithAPayloadUntilTheRetentionEnds() {
    buffer.add(batch(0, 1).aged(4000), 0);

    assertThat(buffer.get(List.of(ids(0, 0)), 0, 5 * SECOND).get(0).ageMillis()).isEqualTo(9000);
    assertThat(buffer.get(List.of(ids(0, 0)), 0, 6 * SECOND)).isEmpty();
    assertThat(buffer.ids(6 * SECOND)).isEmpty();
  }

  @Test
  void theOldestPayloadsMakeRoomByBytesAndByNumber() {
    Held first = buffer.add(batch(0, 30, 30), 0);
    buffer.add(batch(2, 41), 1);
    assertThat(first.isGone).isTrue();
    buffer.add(batch(3, 1, 1, 1, 1, 1), 2);
    assertThat(displaced).containsExactly(2L);

    buffer.add(batch(9, 1), 3);

    assertThat(displaced).containsExactly(2L, 1L);
    assertThat(buffer.ids(4)).containsExactly(ids(3, 7), ids(9, 9));
  }

  @Test
  void itGivesJustTheWantedPartsOfBatchesUpToAWeight() {
    buffer.add(batch(0, 1, 2, 3), 0);
    buffer.add(batch(3, 4, 5, 6), 0);
    List<Range> wanted = List.of(ids(1, 3), ids(5, 20));

    assertThat(buffer.get(wanted, 1000, 0).stream().flatMap(b -> b.payloads().stream()))
        .extracting(payload -> payload.length)
        .containsExactly(2, 3, 4, 6);
    assertThat(buffer.get(wanted, 1, 0)).extracting(Batch::ids).containsExactly(ids(1, 2));
  }

  private static Batch batch(long first, int... sizes) {
    return Batch.of(
        Samples.PEER, first, 0, "t", IntStream.of(sizes).mapToObj(byte[]::new).toList());
  }

  private static Range ids(long first, long last) {
    return new Range(Samples.PEER.id(), Samples.PEER.incarnation(), first, last);
  }
}
