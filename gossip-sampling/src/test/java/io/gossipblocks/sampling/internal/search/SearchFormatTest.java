package io.gossipblocks.sampling.internal.search;

import static io.gossipblocks.sampling.Samples.PEER;
import static io.gossipblocks.sampling.Samples.PEER_HEX;
import static io.gossipblocks.sampling.Samples.assertBytes;
import static io.gossipblocks.sampling.Samples.assertMalformed;
import static io.gossipblocks.sampling.Samples.roundTrip;
import static io.gossipblocks.sampling.internal.search.SearchFormat.INSTANCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Peer;
import io.gossipblocks.sampling.Samples;
import io.gossipblocks.sampling.internal.search.SearchMessage.Query;
import io.gossipblocks.sampling.internal.search.SearchMessage.Report;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SearchFormatTest {
  @Test
  void bytesArePinned() {
    byte[] query = {7};

    assertBytes(INSTANCE, new Query(true, PEER, 5, 1, 3, query), "00" + PEER_HEX + "050103 0107");
    assertBytes(INSTANCE, new Query(false, PEER, 5, 1, 3, query), "01" + PEER_HEX + "050103 0107");
    assertBytes(INSTANCE, new Report(true, PEER, 5, 2), "02" + PEER_HEX + "0502");
    assertBytes(INSTANCE, new Report(false, PEER, 5, 2), "03" + PEER_HEX + "0502");
  }

  @Test
  void nonsenseIsMalformed() {
    assertMalformed(INSTANCE, "04" + PEER_HEX + "0502");
    assertMalformed(INSTANCE, "00" + PEER_HEX + "05 8020 01 00");
    assertMalformed(INSTANCE, "00" + PEER_HEX + "05 01 01 8108" + "00".repeat(1025));
  }

  @Property
  void messagesSurviveTheWire(@ForAll long seed, @ForAll boolean flag) {
    SplittableRandom random = new SplittableRandom(seed);
    Peer peer = Samples.peer(random);
    long request = Samples.number(random);
    int hops = random.nextInt(2048);
    Query query =
        new Query(flag, peer, request, hops, random.nextInt(2048), Samples.bytes(random, 200));
    Report report = new Report(flag, peer, request, hops);

    assertThat(roundTrip(INSTANCE, query)).usingRecursiveComparison().isEqualTo(query);
    assertThat(roundTrip(INSTANCE, report)).isEqualTo(report);
  }
}
