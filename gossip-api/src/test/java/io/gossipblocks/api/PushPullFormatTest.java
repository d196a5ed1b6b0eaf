package io.gossipblocks.api;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.WithNull;
import org.junit.jupiter.api.Test;

class PushPullFormatTest {
  private static final Codec<PushPull.Message<Long>> MESSAGES =
      new PushPull.Format<>(new PushPull.Encoded<>(Codec.longs())).asCodec();

  @Test
  void messagesHaveTheirPinnedLayout() {
    assertThat(MESSAGES.encode(new PushPull.Message<>(true, 5L))).containsExactly(3, 1, 10);
    assertThat(MESSAGES.encode(new PushPull.Message<>(true, null))).containsExactly(1);
  }

  @Property
  void messagesSurviveTheWire(@ForAll boolean wantsAnswer, @ForAll @WithNull Long state) {
    PushPull.Message<Long> message = new PushPull.Message<>(wantsAnswer, state);

    assertThat(MESSAGES.decode(MESSAGES.encode(message))).isEqualTo(message);
  }
}
