package io.gossipblocks.sampling.internal.broadcast;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.sampling.Samples;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Payload;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class BufferTest {
  private static final long SECOND = 1_000_000_000;

  private final Buffer buffer = new Buffer(new Tuning(8, 0, 10, 4, 100), Duration.ofSeconds(10));

  @Test
  void ageTravelsWithAPayloadAndItsIdOutlivesIt() {
    Payload payload = payload(0, 1).aged(4000);
    buffer.add(payload, 0);

    assertThat(buffer.get(payload.id(), 5 * SECOND).ageMillis()).isEqualTo(9000);
    assertThat(buffer.get(payload.id(), 6 * SECOND)).isNull();
    assertThat(buffer.hasSeen(payload.id(), 999 * SECOND)).isTrue();
    assertThat(buffer.hasSeen(payload.id(), 1000 * SECOND)).isFalse();
  }

  @Test
  void theOldestPayloadsMakeRoomButNoIdIsForgottenEarly() {
    assertThat(buffer.add(payload(0, 60), 0)).isZero();
    assertThat(buffer.add(payload(1, 41), 1)).isOne();
    for (int i = 2; i < 16; i++) {
      assertThat(buffer.canRemember(i)).isTrue();
      assertThat(buffer.add(payload(i, 1), i)).isEqualTo(i < 5 ? 0 : 1);
    }

    assertThat(buffer.canRemember(16)).isFalse();
    assertThat(buffer.hasSeen(payload(0, 0).id(), 16)).isTrue();
    assertThat(buffer.get(payload(11, 0).id(), 16)).isNull();
    assertThat(buffer.get(payload(12, 0).id(), 16)).isNotNull();
  }

  @Test
  void aFullHistoryGivesUpOnlyWhatIsThreeRetentionsOld() {
    for (int i = 0; i < 16; i++) {
      buffer.add(payload(i, 1), i * SECOND);
    }

    assertThat(buffer.canRemember(30 * SECOND - 1)).isFalse();
    assertThat(buffer.canRemember(60 * SECOND)).isTrue();
    assertThat(buffer.hasSeen(payload(0, 0).id(), 60 * SECOND)).isFalse();
    assertThat(buffer.hasSeen(payload(1, 0).id(), 60 * SECOND)).isTrue();
  }

  @Test
  void idsInSequenceShareTheirRoomAndStayApart() {
    for (int sequence = 0; sequence < 15 * 64; sequence += 3) {
      buffer.add(new Payload(Samples.PEER, sequence, 0, "t", new byte[1]), 0);
    }

    assertThat(buffer.canRemember(0)).isTrue();
    for (int sequence = 0; sequence < 15 * 64; sequence++) {
      Id id = new Id(Samples.PEER.id(), Samples.PEER.incarnation(), sequence);
      assertThat(buffer.hasSeen(id, 0)).isEqualTo(sequence % 3 == 0);
    }
  }

  /** Returns a payload whose id has a page of the history to itself. */
  private static Payload payload(int page, int size) {
    return new Payload(Samples.PEER, 64L * page, 0, "t", new byte[size]);
  }
}
