package io.gossipblocks.dht.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.CallMessage;
import io.gossipblocks.api.internal.CallMessage.Answer;
import io.gossipblocks.api.internal.CallMessage.Outcome;
import io.gossipblocks.api.internal.CallMessage.Question;
import io.gossipblocks.api.internal.KeyQuestion;
import io.gossipblocks.dht.internal.message.Message;
import io.gossipblocks.dht.internal.message.Message.Ack;
import io.gossipblocks.dht.internal.message.Message.Bye;
import io.gossipblocks.dht.internal.message.Message.Echo;
import io.gossipblocks.dht.internal.message.Message.Found;
import io.gossipblocks.dht.internal.message.Message.Linked;
import io.gossipblocks.dht.internal.message.Message.Onward;
import io.gossipblocks.dht.internal.message.Message.Ping;
import io.gossipblocks.dht.internal.message.Message.Pong;
import io.gossipblocks.dht.internal.message.Message.Probe;
import io.gossipblocks.dht.internal.message.Message.Route;
import io.gossipblocks.dht.internal.message.Message.Unlink;
import io.gossipblocks.dht.internal.message.MessageFormat;
import io.gossipblocks.dht.internal.message.RoutedRequest;
import io.gossipblocks.dht.internal.message.RoutedRequest.Purpose;
import io.gossipblocks.dht.internal.ring.Holders;
import io.gossipblocks.dht.internal.ring.Positions;
import io.gossipblocks.dht.internal.ring.VirtualNode;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
  private static final Codec<Message> RING = MessageFormat.INSTANCE.asCodec();
  private static final Codec<CallMessage<KeyQuestion>> SERVICE =
      new CallMessage.Format<>(KeyQuestion.FORMAT, false).asCodec();
  private static final Peer PEER = new Peer(0xa1, 2, Address.of("10.0.0.1:258"));
  private static final String PEER_HEX = "00000000000000a1 02 00 0a000001 0102";

  private static <M> void assertBytes(Codec<M> codec, M message, String hex) {
    byte[] bytes = HexFormat.of().parseHex(hex.replace(" ", ""));
    assertThat(codec.encode(message)).isEqualTo(bytes);
    assertThat(codec.decode(bytes)).usingRecursiveComparison().isEqualTo(message);
  }

  @Test
  void ringMessagesKeepTheirBytes() {
    VirtualNode contact = new VirtualNode(PEER, 3);
    Positions positions = new Positions(new int[] {-2});
    assertBytes(RING, new Ping(300, 32, 5, null), "00 ac02 1f 05 00");
    assertBytes(RING, new Ping(1, 1, 0, 9L), "00 01 00 00 01 0000000000000009");
    assertBytes(RING, new Pong(1, 2, List.of(contact.member())), "01 01 01 01" + PEER_HEX + "03");
    assertBytes(RING, new Echo(7), "02 07");
    assertBytes(RING, new Ack(7), "03 07");
    assertBytes(RING, new Bye(), "04");
    assertBytes(
        RING,
        new Route(7, 4, new RoutedRequest(Purpose.LINK, contact, 9, 1, -1, 8)),
        "05 07 04 02" + PEER_HEX + "03 09 01 ffffffffffffffff 07");
    assertBytes(
        RING,
        new Found(9, 4, new Holders(6, List.of(contact), true)),
        "06 09 04 0000000000000006 01" + PEER_HEX + "03 01");
    assertBytes(RING, new Linked(1, 2, positions), "07 01 02 01 fffffffe");
    assertBytes(RING, new Probe(1, 2, 7, positions.digest()), "08 01 02 07 0000001d");
    assertBytes(RING, new Onward(1, 2, 7, positions), "09 01 02 07 01 fffffffe");
    assertBytes(RING, new Unlink(1, 2), "0a 01 02");
  }

  @Test
  void serviceMessagesKeepTheirBytes() {
    assertBytes(
        SERVICE,
        new Question<>(7, new KeyQuestion(1, "a", new byte[] {9}), 0),
        "00 07 0000000000000001 0161 0109");
    assertBytes(SERVICE, new Answer<>(7, Outcome.ANSWERED, new byte[] {9}), "01 07 0109");
    assertBytes(SERVICE, new Answer<>(7, Outcome.FAILED, new byte[0]), "02 07 00");
    assertBytes(SERVICE, new Answer<>(7, Outcome.OVERLOADED, new byte[0]), "03 07 00");
  }

  /** Nodes of every version must derive the same positions from an id. */
  @Test
  void furtherPositionsAreSplitMix64FromTheId() {
    SplittableRandom reference = new SplittableRandom(PEER.id());

    assertThat(new VirtualNode(PEER, 0).position()).isEqualTo(PEER.id());
    assertThat(new VirtualNode(PEER, 1).position()).isEqualTo(reference.nextLong());
    assertThat(new VirtualNode(PEER, 2).position()).isEqualTo(reference.nextLong());
  }

  @Property
  void ringMessagesSurviveTheWire(@ForAll long seed) {
    Message message = new Messages(new SplittableRandom(seed), List.of(PEER)).next();

    assertThat(RING.decode(RING.encode(message))).isEqualTo(message);
  }

  @Property(tries = 50)
  void serviceMessagesSurviveTheWire(@ForAll long key, @ForAll byte[] payload) {
    Question<KeyQuestion> question =
        new Question<>(key >>> 1, new KeyQuestion(key, "dienst-ü", payload), 0);
    Answer<KeyQuestion> answer =
        new Answer<>(key >>> 1, Outcome.values()[Math.floorMod(key, 3)], payload);

    for (CallMessage<KeyQuestion> message : List.of(question, answer)) {
      assertThat(SERVICE.decode(SERVICE.encode(message)))
          .usingRecursiveComparison()
          .isEqualTo(message);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0b", "0001800100", "01010021", "060904000000000000000600", "0a01"})
  void malformedMessagesAreRefused(String hex) {
    assertThatThrownBy(() -> RING.decode(HexFormat.of().parseHex(hex)))
        .isInstanceOf(MalformedMessageException.class);
  }
}
