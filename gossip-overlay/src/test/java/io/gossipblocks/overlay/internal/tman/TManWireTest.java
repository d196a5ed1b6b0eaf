package io.gossipblocks.overlay.internal.tman;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.overlay.Cluster;
import io.gossipblocks.overlay.Ring;
import io.gossipblocks.overlay.internal.tman.Message.Gone;
import io.gossipblocks.overlay.internal.tman.Message.Offer;
import io.gossipblocks.overlay.internal.tman.Message.Sighting;
import io.gossipblocks.overlay.internal.tman.Message.Waiting;
import io.gossipblocks.overlay.internal.tman.Message.Wish;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class TManWireTest {
  private static final MessageFormat<Long> FORMAT =
      new MessageFormat<>((peer, bytes) -> Codec.longs().decode(bytes));
  private static final Codec<Message<Long>> CODEC = FORMAT.asCodec();
  private static final Address ADDRESS = Address.of("10.0.0.1:80");

  @Test
  void goldenBytes() {
    assertThat(CODEC.encode(new Waiting<>())).containsExactly(5);
    Peer peer = new Peer(1, 2, ADDRESS);
    String peerBytes = "0000000000000001" + "02" + "000a0000010050";
    Offer<Long> offer =
        new Offer<>(
            Wish.ALL,
            describe(peer, 4, 5),
            List.of(new Sighting<>(describe(peer, 6, -1), 7)),
            List.of(peer));
    assertThat(HexFormat.of().formatHex(CODEC.encode(offer)))
        .isEqualTo("03" + peerBytes + "04010a" + "01" + peerBytes + "06010107" + "01" + peerBytes);
    assertThat(HexFormat.of().formatHex(CODEC.encode(new Gone<>(9))))
        .isEqualTo("040000000000000009");
  }

  @Property
  void messagesSurviveTheWire(
      @ForAll Wish wish,
      @ForAll @LongRange long version,
      @ForAll @IntRange int age,
      @ForAll @Size(min = 1, max = 20) List<Long> ids) {
    List<Peer> peers = ids.stream().map(id -> new Peer(id, version, ADDRESS)).toList();
    List<Sighting<Long>> entries =
        peers.stream()
            .map(peer -> new Sighting<>(describe(peer, version, ~peer.id()), age))
            .toList();
    Message<Long> offer = new Offer<>(wish, entries.get(0).descriptor(), entries, peers);
    for (Message<Long> message : List.of(offer, new Waiting<Long>(), new Gone<Long>(ids.get(0)))) {
      assertThat(CODEC.decode(CODEC.encode(message))).isEqualTo(message);
    }
  }

  @Test
  void falseVersionsLivesAndDeathsDoNotLast() {
    Cluster cluster = Cluster.of(30);
    Simulator sim = cluster.sim();
    List<Peer> honest = sim.liveNodes().stream().map(SimNode::self).toList();
    Ring ring = Ring.onFirst(30, cluster);
    assertThat(ring.settlesWithin(20)).isTrue();
    SimNode faulty = sim.addNode();
    List<Sighting<Long>> lies = new ArrayList<>();
    for (Peer peer : honest) {
      long life = lies.size() % 2 == 0 ? Long.MAX_VALUE : peer.incarnation();
      Peer alleged = new Peer(peer.id(), life, peer.address());
      lies.add(new Sighting<>(describe(alleged, Long.MAX_VALUE, sim.random().nextLong()), 0));
    }
    Offer<Long> offer = new Offer<>(Wish.ALL, describe(faulty.self(), 0, 0), lies, List.of());
    faulty.install(
        context -> {
          Channel<Message<Long>> channel = context.channel("tman/ring", FORMAT, (from, any) -> {});
          honest.forEach(peer -> channel.send(peer, offer));
          honest.forEach(peer -> channel.send(peer, new Gone<>(honest.get(0).id())));
          return channel;
        });
    sim.runCycles(1);
    faulty.crash();
    assertThat(ring.isPerfect()).isFalse();
    assertThat(ring.settlesWithin(80)).isTrue();
  }

  private static Descriptor<Long> describe(Peer peer, long version, long profile) {
    return Descriptor.of(peer, profile, Codec.longs()).withVersion(version);
  }
}
