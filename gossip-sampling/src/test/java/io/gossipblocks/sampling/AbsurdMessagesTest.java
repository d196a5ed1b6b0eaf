package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A faulty node sends well-formed nonsense to five sound ones, and then stops. */
class AbsurdMessagesTest {
  private static final WireFormat<byte[]> RAW =
      new WireFormat<>() {
        @Override
        public void write(WireWriter out, byte[] message) {
          out.writeRaw(message);
        }

        @Override
        public byte[] read(WireReader in) {
          return in.readRaw(in.remaining());
        }
      };

  private final List<String> heard = new ArrayList<>();
  private final Simulator sim = Simulator.builder().build();
  private final List<SimNode> sound = sim.addNodes(5);
  private final List<PeerSampler> peers =
      sound.stream().map(node -> node.install(Newscast.create())).toList();

  @Test
  void viewsRecoverFromPhantomsFalseLivesAndFalseFarewells() {
    sim.runCycles(10);
    WireWriter phantoms = new WireWriter().writeByte(1).writeByte(128);
    phantoms.writePeer(new Peer(sound.get(1).self().id(), Long.MAX_VALUE, Address.of("nowhere")));
    phantoms.writeRaw(new byte[2]);
    for (int i = 1; i < 128; i++) {
      phantoms.writePeer(new Peer(i, 0, Address.of("phantom-" + i))).writeRaw(new byte[2]);
    }
    WireWriter farewell = new WireWriter().writeByte(4).writeByte(1);
    farewell.writePeer(sound.get(2).self()).writeRaw(new byte[2]);

    tellAll("sampling", farewell, phantoms, new WireWriter().writeByte(4).writeByte(0));
    assertThat(peers.get(0).view()).hasSizeGreaterThan(20);
    sim.runCycles(100);

    assertThat(peers).allSatisfy(p -> assertThat(p.view()).hasSize(4).allMatch(sim::isAlive));
  }

  @Test
  void broadcastGoesOnAfterEndlessAgesAndIdsThatNobodyHas() {
    List<Topic<String>> topics = startBroadcast();
    WireWriter ancient = new WireWriter().writeByte(0).writePeer(Samples.PEER);
    ancient.writeVarLong(Long.MAX_VALUE).writeVarLong(Long.MAX_VALUE);
    ancient.writeString("t").writeString("ancient");
    WireWriter ids =
        new WireWriter().writeByte(2).writeVarLong(Integer.MAX_VALUE).writeVarLong(2048);
    ids.writeLong(7).writeVarLong(Long.MAX_VALUE).writeVarLong(0).writeVarLong(2047);

    tellAll("broadcast", ancient, ids);
    topics.get(0).publish("x".repeat(1000));
    sim.runCycles(25);

    assertThat(heard).containsExactly("x", "x", "x", "x", "x");
  }

  @Test
  void aPublisherPassesOverAnIdThatWasUsedInItsName() {
    List<Topic<String>> topics = startBroadcast();
    WireWriter early = new WireWriter().writeByte(0).writePeer(sound.get(0).self());
    early.writeVarLong(1).writeVarLong(0).writeString("other").writeString("false");

    tellAll("broadcast", early);
    topics.get(0).publish("a");
    topics.get(0).publish("b");
    sim.runCycles(10);

    assertThat(heard.stream().sorted()).containsExactly("aaaaabbbbb".split(""));
  }

  @Test
  void aQueryThatClaimsThousandsOfHopsGoesNoFurtherThanAnyOther() {
    sound.forEach(
        node -> node.install(Search.over(peers.get(node.index()), Codec.utf8(), q -> false)));
    sim.runCycles(10);
    WireWriter walker = new WireWriter().writeByte(1).writePeer(Samples.PEER).writeVarLong(0);
    walker.writeVarLong(1).writeVarLong(4095).writeString("");

    tellAll("search", walker);
    sim.runCycles(10);

    assertThat(sound.stream().mapToLong(node -> node.counters().get("search.sent")).sum())
        .isEqualTo(5 * 4);
  }

  private List<Topic<String>> startBroadcast() {
    List<Topic<String>> topics = new ArrayList<>();
    for (SimNode node : sound) {
      Topic<String> topic =
          node.install(Broadcast.over(peers.get(node.index()))).topic("t", Codec.utf8());
      topic.onMessage(message -> heard.add(message.payload().substring(0, 1)));
      topics.add(topic);
    }
    sim.runCycles(10);
    return topics;
  }

  private void tellAll(String channelName, WireWriter... messages) {
    SimNode faulty = sim.newNode().seeds().start();
    faulty.install(
        context -> {
          Channel<byte[]> channel = context.channel(channelName, RAW, (from, message) -> {});
          for (WireWriter message : messages) {
            sound.forEach(node -> channel.send(node.self(), message.toByteArray()));
          }
          return channel;
        });
    sim.runCycles(1);
    faulty.crash();
  }
}
