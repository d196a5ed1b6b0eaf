package io.gossipblocks.overlay.internal.buddycast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.overlay.Preferences;
import io.gossipblocks.overlay.internal.buddycast.Message.Busy;
import io.gossipblocks.overlay.internal.buddycast.Message.Call;
import io.gossipblocks.overlay.internal.buddycast.Message.Exchange;
import io.gossipblocks.overlay.internal.buddycast.Message.Unavailable;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class BuddyCastWireTest {
  private static final Codec<Message> CODEC = MessageFormat.INSTANCE.asCodec();
  private static final Peer PEER = new Peer(1, 2, Address.of("10.0.0.1:80"));
  private static final String PEER_BYTES = "000000000000000102000a0000010050";

  @Test
  void goldenBytes() {
    Taste taste = Taste.of(PEER, Preferences.none().with("a", 2));
    String tasteBytes = PEER_BYTES + "01" + "0161" + "4000000000000000";
    assertThat(hex(new Exchange(7, true, false, true, taste, List.of(taste), List.of(PEER))))
        .isEqualTo("000705" + tasteBytes + "01" + tasteBytes + "01" + PEER_BYTES);
    assertThat(hex(new Busy(7, List.of(PEER)))).isEqualTo("010701" + PEER_BYTES);
    assertThat(hex(new Unavailable(9))).isEqualTo("020000000000000009");
    assertThat(List.of(Call.PLEASE, Call.REPLY, Call.CALL_BACK))
        .map(BuddyCastWireTest::hex)
        .containsExactly("0300", "0301", "0302");
  }

  @Property
  void messagesSurviveTheWireAndKnowTheirSize(
      @ForAll @LongRange long id,
      @ForAll @Size(3) List<Boolean> flags,
      @ForAll Call call,
      @ForAll @Size(max = 20)
          Map<
                  @StringLength(min = 1, max = 20) @CharRange(from = '\u00a0', to = '\u4fff')
                  String,
                  @IntRange(min = -5, max = 5) Integer>
              ratings) {
    Taste taste = Taste.of(PEER, Preferences.of(ratings));
    Exchange exchange =
        new Exchange(
            id,
            flags.get(0),
            flags.get(1),
            flags.get(2),
            taste,
            List.of(taste.latest(3)),
            List.of(PEER));
    for (Message message : List.of(exchange, new Busy(id, List.of()), new Unavailable(~id), call)) {
      byte[] bytes = CODEC.encode(message);
      assertThat(CODEC.decode(bytes)).isEqualTo(message);
      assertThat(bytes).hasSize(MessageFormat.INSTANCE.sizeOf(message));
    }
  }

  @Test
  void aRatingOfNanIsRefused() {
    byte[] bytes =
        HexFormat.of().parseHex("000700" + PEER_BYTES + "0101617ff8000000000000" + "0000");
    assertThatThrownBy(() -> CODEC.decode(bytes))
        .isInstanceOf(MalformedMessageException.class)
        .hasMessageContaining("a rating");
  }

  private static String hex(Message message) {
    return HexFormat.of().formatHex(CODEC.encode(message));
  }
}
