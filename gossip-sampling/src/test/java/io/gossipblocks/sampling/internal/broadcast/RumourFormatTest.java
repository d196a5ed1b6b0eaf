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
import io.gossipblocks.sampling.internal.broadcast.Rumour.Fetch;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Graft;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Lack;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Offer;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Past;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Payload;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Prune;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Push;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Supply;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Want;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RumourFormatTest {
  private static final String ORIGIN = "0000000000000009 01 ";
  private static final List<Range> IDS = List.of(new Range(9, 1, 4, 5), new Range(9, 1, 7, 7));
  private static final Batch ONE = Batch.of(PEER, 4, 300, "a", List.of(new byte[] {1, 2}));

  @Test
  void theBytesOfTheFirstReleaseArePinned() {
    assertBytes(INSTANCE, new Payload(ONE), "00" + PEER_HEX + "04 ac02 0161 020102");
    assertBytes(
        INSTANCE,
        new Have(false, IDS, 2, Offer.SINGLY, List.of()),
        "01 02 03" + ORIGIN + "0401" + ORIGIN + "0700");
    assertBytes(INSTANCE, Have.NOTHING, "02 00 00");
    assertBytes(INSTANCE, new Want(IDS.get(0).head(1)), "03" + ORIGIN + "04");
  }

  @Test
  void theBytesOfTheTreeArePinned() {
    Batch two = Batch.of(PEER, 5, 0, "b", List.of(new byte[] {7}, new byte[0]));
    String batches = "02" + PEER_HEX + "01 04 ac02 0161 020102 02 05 00 0162 0107 00";
    Source source = new Source(9, 1, 2);

    assertBytes(INSTANCE, new Fetch(3, IDS), "04 03 02" + ORIGIN + "0401" + ORIGIN + "0700");
    assertBytes(INSTANCE, new Supply(3, List.of()), "05 03 00");
    assertBytes(INSTANCE, new Supply(3, List.of(ONE, two)), "05 03" + batches);
    assertBytes(INSTANCE, new Graft(source, 3, 4), "06" + ORIGIN + "02 03 04");
    assertBytes(INSTANCE, new Push(3, List.of(ONE, two)), "07 03" + batches);
    assertBytes(INSTANCE, new Prune(source, 3), "08" + ORIGIN + "02 03");
    assertBytes(INSTANCE, new Lack(300, 2), "09 ac02 02");
  }

  @Test
  void idsBeyondWhatTheFirstReleaseReadsFollowInFieldsThatItSkips() {
    List<Past> past = List.of(new Past(IDS.get(0), 6));
    Have have = new Have(false, List.of(new Range(9, 1, 0, 2049)), 2, Offer.FRESH, past);

    String listed = "01 02 8010" + ORIGIN + "00 ff0f";
    assertBytes(INSTANCE, have, listed + "01 01" + ORIGIN + "8010 01 01" + ORIGIN + "0401 06");
    assertThat(((Have) roundTrip(INSTANCE, have)).ids())
        .containsExactly(new Range(9, 1, 0, 2047), new Range(9, 1, 2048, 2049));
  }

  @Test
  void nonsenseIsMalformed() {
    assertMalformed(INSTANCE, "0a");
    assertMalformed(INSTANCE, "01 00 8110" + ORIGIN + "00 8010");
    assertMalformed(INSTANCE, "01 00 01" + ORIGIN + "00 01");
    assertMalformed(INSTANCE, "01 00 02" + ORIGIN + "ffffffffffffffff7f 01");
    assertMalformed(INSTANCE, "04 00 01" + ORIGIN + "ffffffffff1f 01");
    assertMalformed(INSTANCE, "07 00 00");
    assertMalformed(INSTANCE, "07 00 01" + PEER_HEX + "00 00 00 0161");
    assertMalformed(INSTANCE, "07 00 01" + PEER_HEX + "21 00 00 0161" + "00".repeat(33));
  }

  @Test
  void theLargestHeadersAndRangesFitTheirRoom() {
    long most = Long.MAX_VALUE;
    Peer origin = new Peer(1, most, Address.of("x".repeat(Address.MAX_BYTES)));
    Batch batch = Batch.of(origin, most, most, "t".repeat(128), List.of(new byte[3_000_000]));
    Range range = new Source(1, most, Source.LAST_INSTALLATION).all();

    for (Rumour rumour : List.of(new Payload(batch), new Push(most, List.of(batch)))) {
      assertThat(INSTANCE.sizeOf(rumour) - 3_000_000).isLessThan(RumourFormat.HEADER_ROOM);
    }
    assertThat(INSTANCE.sizeOf(new Fetch(0, List.of(range))) - 3)
        .isEqualTo(RumourFormat.RANGE_BYTES);
  }

  @Property
  void rumoursSurviveTheWire(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Peer origin = Samples.peer(random);
    List<byte[]> payloads =
        Stream.generate(() -> Samples.bytes(random, 30)).limit(random.nextInt(1, 33)).toList();
    Batch batch = Batch.of(origin, number(random) & -32, number(random), "é", payloads);
    Batch single = batch.within(batch.ids().head(1));
    List<Range> ids =
        Stream.generate(
                () -> new Range(random.nextLong(), number(random), 5, random.nextInt(5, 60)))
            .limit(random.nextInt(30))
            .toList();
    List<Past> past = List.of(new Past(batch.ids(), number(random)));
    Offer offer = Offer.values()[random.nextInt(1, 5)];

    for (Rumour rumour :
        List.of(
            new Have(random.nextBoolean(), ids, random.nextInt(1 << 30), offer, past),
            new Want(single.ids()),
            new Lack(number(random), number(random)),
            new Fetch(number(random), ids),
            new Graft(batch.source(), number(random), number(random)),
            new Prune(batch.source(), number(random)))) {
      assertThat(roundTrip(INSTANCE, rumour)).isEqualTo(rumour);
    }
    Rumour carrier =
        List.of(
                new Payload(single),
                new Supply(number(random), List.of(batch, single)),
                new Push(number(random), List.of(single, batch)))
            .get(random.nextInt(3));
    assertThat(roundTrip(INSTANCE, carrier)).usingRecursiveComparison().isEqualTo(carrier);
  }
}
