package io.gossipblocks.sampling.internal.view;

import static io.gossipblocks.sampling.Samples.PEER;
import static io.gossipblocks.sampling.Samples.PEER_HEX;
import static io.gossipblocks.sampling.internal.view.SamplingFormat.INSTANCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.sampling.Samples;
import io.gossipblocks.sampling.internal.view.Offer.Kind;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SamplingFormatTest {
  @Test
  void bytesArePinned() {
    View plain = new View.Builder(1, 1000).add(PEER, 250, null).build();
    View withNews = new View.Builder(1, 0).add(PEER, 2, new Story(5, new byte[] {9})).build();
    Story own = new Story(1, new byte[] {7, 8});

    pin(new Offer(Kind.REQUEST, plain, 1010, null), "00 01" + PEER_HEX + "0104");
    pin(new Offer(Kind.SHARE, withNews, 0, own), "81 01020708 01" + PEER_HEX + "8002 050109");
    pin(new Offer(Kind.PROBE, View.EMPTY, 0, null), "02 00");
    pin(new Offer(Kind.REFERRAL, plain, 1_000_000, null), "03 01" + PEER_HEX + "7fff");
    pin(new Offer(Kind.FAREWELL, plain, 1000, null), "04 01" + PEER_HEX + "00fa");
  }

  @Test
  void nonsenseIsMalformed() {
    Samples.assertMalformed(INSTANCE, "05 00");
    Samples.assertMalformed(INSTANCE, "00 81" + (PEER_HEX + "0000").repeat(129));
    Samples.assertMalformed(INSTANCE, "00 02" + PEER_HEX + "0002" + PEER_HEX + "0001");
    Samples.assertMalformed(INSTANCE, "80 00 8101" + "00".repeat(130));
  }

  @Property
  void offersSurviveTheWire(@ForAll long seed, @ForAll Kind kind) {
    SplittableRandom random = new SplittableRandom(seed);
    View.Builder entries = new View.Builder(random.nextInt(40), 77);
    for (int age = 0; !entries.isFull(); age += random.nextInt(800)) {
      entries.add(Samples.peer(random), age, story(random));
    }
    Offer offer = new Offer(kind, entries.build(), 77 + random.nextInt(9000), story(random));

    Offer read = Samples.roundTrip(INSTANCE, offer);

    assertThat(read.kind()).isEqualTo(kind);
    assertThat(read.entries().peers()).isEqualTo(offer.entries().peers());
    assertThat(read.story()).usingRecursiveComparison().isEqualTo(offer.story());
    for (int i = 0; i < offer.entries().size(); i++) {
      assertThat(read.age(i)).isEqualTo(offer.age(i));
    }
    assertThat(INSTANCE.asCodec().encode(read)).isEqualTo(INSTANCE.asCodec().encode(offer));
  }

  private static Story story(SplittableRandom random) {
    return random.nextBoolean()
        ? null
        : new Story(Samples.number(random), Samples.bytes(random, 128));
  }

  private static void pin(Offer offer, String hex) {
    Samples.assertBytes(INSTANCE, offer, hex);
  }
}
