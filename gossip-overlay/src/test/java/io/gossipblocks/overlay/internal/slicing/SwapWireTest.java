package io.gossipblocks.overlay.internal.slicing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.overlay.Cluster;
import io.gossipblocks.overlay.SwapSlicing;
import io.gossipblocks.overlay.internal.slicing.Message.News;
import io.gossipblocks.overlay.internal.slicing.Message.Outcome;
import io.gossipblocks.overlay.internal.slicing.Message.Proposal;
import io.gossipblocks.overlay.internal.slicing.Message.Sighting;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class SwapWireTest {
  private static final Codec<Message> CODEC = MessageFormat.INSTANCE.asCodec();
  private static final Peer PEER = new Peer(1, 2, Address.of("10.0.0.1:80"));

  @Test
  void goldenBytes() {
    String two = "4000000000000000";
    assertThat(hex(new News(true, 3, 2, 4, List.of(new Sighting(PEER, 2, 5, 6)))))
        .isEqualTo(
            "0103"
                + two
                + "00000004"
                + "01"
                + "000000000000000102000a0000010050"
                + two
                + "0000000506");
    assertThat(hex(new Proposal(7, 3, 2, 4))).isEqualTo("020703" + two + "00000004");
    assertThat(hex(new Outcome(7, 4))).isEqualTo("030700000004");
  }

  @Property
  void messagesSurviveTheWire(
      @ForAll boolean asks,
      @ForAll @LongRange long count,
      @ForAll double value,
      @ForAll @IntRange int number,
      @ForAll @IntRange(max = 255) int age) {
    for (Message message :
        List.of(
            new News(
                asks, count, value, number, List.of(new Sighting(PEER, -value, number / 2, age))),
            new Proposal(count, count / 3, value, number),
            new Outcome(count, number))) {
      assertThat(CODEC.decode(CODEC.encode(message))).isEqualTo(message);
    }
  }

  @Test
  void aValueOfNanIsRefused() {
    byte[] bytes = CODEC.encode(new Proposal(0, 0, Double.NaN, 0));
    assertThatThrownBy(() -> CODEC.decode(bytes)).isInstanceOf(MalformedMessageException.class);
  }

  @Test
  void drawsGoOnPastTheLastOne() {
    Cluster cluster = Cluster.of(20);
    List<Long> heard = new ArrayList<>();
    cluster.sim().liveNodes().stream()
        .skip(1)
        .forEach(
            node -> node.install(SwapSlicing.over(cluster.peers().on(node), 1).redrawEvery(20)));
    Peer partner = cluster.sim().node(1).self();
    Channel.Receiver<Message> receiver =
        (from, message) -> {
          if (message instanceof News news) {
            heard.add(news.draw());
          }
        };
    cluster
        .sim()
        .node(0)
        .install(
            context ->
                context
                    .channel("slicing/default", MessageFormat.INSTANCE, receiver)
                    .send(partner, new News(true, Long.MAX_VALUE, 0, 0, List.of())));
    cluster.sim().runCycles(55);
    assertThat(heard).contains(Long.MAX_VALUE, 1L).endsWith(2L);
  }

  private static String hex(Message message) {
    return HexFormat.of().formatHex(CODEC.encode(message));
  }
}
