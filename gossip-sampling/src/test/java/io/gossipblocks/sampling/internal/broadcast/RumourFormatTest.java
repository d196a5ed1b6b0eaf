package io.gossipblocks.sampling.internal.broadcast;

import static io.gossipblocks.sampling.Samples.PEER;
import static io.gossipblocks.sampling.Samples.PEER_HEX;
import static io.gossipblocks.sampling.Samples.assertBytes;
import static io.gossipblocks.sampling.Samples.assertMalformed;
import static io.gossipblocks.sampling.Samples.number;
import static io.gossipblocks.sampling.Samples.roundTrip;
import static io.gossipblocks.sampling.internal.broadcast.RumourFormat.INSTANCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.sampling.Samples;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Payload;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Want;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RumourFormatTest {
  private static final String ORIGIN = "0000000000000009 01 ";

  @Test
  void bytesArePinned() {
    List<Id> ids = List.of(new Id(9, 1, 4), new Id(9, 1, 5), new Id(9, 1, 7));
    Payload payload = new Payload(PEER, 4, 300, "a", new byte[] {1, 2});

    assertBytes(INSTANCE, payload, "00" + PEER_HEX + "04 ac02 0161 020102");
    assertBytes(INSTANCE, new Have(false, ids, 2), "01 02 03" + ORIGIN + "0401" + ORIGIN + "0700");
    assertBytes(INSTANCE, new Have(true, List.of(), 0), "02 00 00");
    assertBytes(INSTANCE, new Want(ids.get(0)), "03" + ORIGIN + "04");
  }

  @Test
  void nonsenseIsMalformed() {
    assertMalformed(INSTANCE, "04");
    assertMalformed(INSTANCE, "01 00 8110" + ORIGIN + "00 8010");
    assertMalformed(INSTANCE, "01 00 01" + ORIGIN + "00 01");
    assertMalformed(INSTANCE, "01 00 02" + ORIGIN + "ffffffffffffffff7f 01");
  }

  @Test
  void theLargestHeaderAndDigestFitTheirRoom() {
    long most = Long.MAX_VALUE;
    Peer origin = new Peer(1, most, Address.of("x".repeat(Address.MAX_BYTES)));
    Payload payload = new Payload(origin, most, most, "t".repeat(128), new byte[3_000_000]);
    List<Id> ids = Stream.generate(() -> new Id(1, most, most)).limit(Have.MAX_IDS).toList();

    assertThat(INSTANCE.sizeOf(payload) - 3_000_000).isLessThan(RumourFormat.HEADER_ROOM);
    assertThat(INSTANCE.sizeOf(new Have(true, ids, Integer.MAX_VALUE))).isLessThan(64 * 1024);
  }

  @Property
  void rumoursSurviveTheWire(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    byte[] bytes = Samples.bytes(random, 300);
    Payload payload = new Payload(Samples.peer(random), number(random), number(random), "é", bytes);
    List<Id> ids =
        Stream.generate(() -> new Id(random.nextInt(-1, 1), random.nextInt(2), random.nextInt(9)))
            .limit(random.nextInt(30))
            .sorted()
            .toList();
    Have have = new Have(random.nextBoolean(), ids, random.nextInt(1 << 30));
    Want want = new Want(payload.id());

    assertThat(roundTrip(INSTANCE, payload)).usingRecursiveComparison().isEqualTo(payload);
    assertThat(roundTrip(INSTANCE, have)).isEqualTo(have);
    assertThat(roundTrip(INSTANCE, want)).isEqualTo(want);
  }
}
