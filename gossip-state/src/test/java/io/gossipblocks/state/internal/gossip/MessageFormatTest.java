package io.gossipblocks.state.internal.gossip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.state.SharedObjectId.Kind;
import io.gossipblocks.state.internal.crdt.Entry;
import io.gossipblocks.state.internal.crdt.Fact;
import io.gossipblocks.state.internal.crdt.History;
import io.gossipblocks.state.internal.crdt.ObjectId;
import io.gossipblocks.state.internal.crdt.Removal;
import io.gossipblocks.state.internal.crdt.Share;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MessageFormatTest {
  private static final Codec<Message> CODEC = new MessageFormat().asCodec();
  private static final ObjectId MAP = new ObjectId("m", Kind.MAP, 5, 10);
  private static final List<Fact> FACTS =
      List.of(
          new Share(new ObjectId("c", Kind.COUNTER, 0, 0), 7, 2, -3),
          new Removal(MAP, 7, 1, 3, 8),
          new Entry(MAP, 7, 4, new byte[] {0x6b}, new byte[] {0x76}, 9, 100));

  @Test
  void eachMessageHasItsGoldenBytes() {
    assertBytes(
        new Message.Push(1, FACTS),
        "00 00000001 03  03 0163 00 00 00 0000000000000007 02 05  05 016d 02 05 0a 03 02 08  08 04 016b 0176 09 64");
    assertBytes(new Message.Digest(1, 3, 2, true, false), "01 0000000000000001 03 02 01 00");
    assertBytes(
        new Message.Compare(5, new Span(1, 2), 3, 4),
        "02 05 0000000000000001 0000000000000002 0000000000000003 04");
    assertBytes(new Message.Parts(5, List.of(1L)), "03 05 01 0000000000000001");
    assertBytes(new Message.Listing(5, List.of()), "04 05 00");
    assertBytes(new Message.Offer(5, 1), "05 05 0000000000000001");
    assertBytes(new Message.Receipt(5, Message.Status.LEAVING_TOO), "06 05 02");
  }

  /** Nodes compare these, so they are part of the wire. */
  @Test
  void positionsAndFingerprintsStayAsTheyAre() {
    assertThat(FACTS.stream().map(fact -> fact.position() + " " + fact.fingerprint()))
        .containsExactly(
            "5751878197784469678 3036246989333246429",
            "-3729962183281562685 -4859343057174038919",
            "2101402663185464173 8342459651134830887");
  }

  @Property(tries = 50)
  void factsComeBackAsTheyWereSent(@ForAll long seed) {
    List<Fact> facts = new History(seed).deltas.stream().flatMap(List::stream).toList();
    Message sent = new Message.Listing(seed >>> 1, facts);
    Message received = CODEC.decode(CODEC.encode(sent));
    assertThat(received).isEqualTo(sent);
    assertThat(CODEC.encode(received)).isEqualTo(CODEC.encode(sent));
  }

  @Test
  void theLargestHeadersFitTheRoomThatIsKeptForThem() {
    long longest = ObjectId.LONGEST_LIFETIME.toMillis();
    ObjectId id = new ObjectId("n".repeat(128), Kind.MAP, longest, 270 * longest);
    byte[] key = new byte[Entry.MAX_KEY_BYTES];
    byte[] value = new byte[Entry.MAX_VALUE_BYTES];
    Fact fact = new Entry(id, 1, Fact.MAX_SEQUENCE, key, value, Long.MAX_VALUE, longest);
    assertThat(CODEC.encode(new Message.Listing(Long.MAX_VALUE, List.of(fact))).length)
        .isLessThanOrEqualTo(
            key.length + value.length + FactFormat.OVERHEAD + MessageFormat.HEADER_BYTES);
  }

  @Test
  void factsThatNoWriterMakesAreMalformed() {
    for (String fact :
        List.of(
            "02 0000000000000007 01 00",
            "03 00 00 00 00 0000000000000007 01 00",
            "03 0163 00 05 07 0000000000000007 01 00",
            "03 0163 00 00 00 0000000000000007 00 00",
            "07 0163 01 00 00 0000000000000007 01 01 00")) {
      assertThatThrownBy(() -> CODEC.decode(bytes("04 05 01" + fact)))
          .isInstanceOf(MalformedMessageException.class);
    }
  }

  private static void assertBytes(Message message, String hex) {
    assertThat(CODEC.encode(message)).isEqualTo(bytes(hex));
    assertThat(CODEC.decode(bytes(hex))).isEqualTo(message);
  }

  private static byte[] bytes(String hex) {
    return HexFormat.of().parseHex(hex.replace(" ", ""));
  }
}
