package io.gossipblocks.dht.internal;

import io.gossipblocks.api.Peer;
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
import io.gossipblocks.dht.internal.message.RoutedRequest;
import io.gossipblocks.dht.internal.message.RoutedRequest.Purpose;
import io.gossipblocks.dht.internal.ring.DhtSettings;
import io.gossipblocks.dht.internal.ring.Holders;
import io.gossipblocks.dht.internal.ring.Positions;
import io.gossipblocks.dht.internal.ring.VirtualNode;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** Draws well-formed messages, whose numbers are often at the ends of their ranges. */
record Messages(RandomGenerator random, List<Peer> peers) {
  Message next() {
    return switch (random.nextInt(11)) {
      case 0 -> new Ping(id(), index() + 1, index(), random.nextBoolean() ? peer().id() : null);
      case 1 ->
          new Pong(id(), index() + 1, contacts(0, 32).stream().map(VirtualNode::member).toList());
      case 2 -> new Echo(id());
      case 3 -> new Ack(id());
      case 4 -> new Bye();
      case 5 -> new Route(id(), upTo(255), request());
      case 6 ->
          new Found(id(), upTo(255), new Holders(key(), contacts(1, 8), random.nextBoolean()));
      case 7 -> new Linked(index(), index(), positions());
      case 8 -> new Probe(index(), index(), id(), random.nextInt());
      case 9 -> new Onward(index(), index(), id(), positions());
      default -> new Unlink(index(), index());
    };
  }

  private RoutedRequest request() {
    Purpose purpose = Purpose.values()[random.nextInt(3)];
    return new RoutedRequest(
        purpose, new VirtualNode(peer(), index()), id(), upTo(255), key(), 1 + upTo(7));
  }

  private int upTo(int max) {
    return List.of(0, 0, max, random.nextInt(max + 1)).get(random.nextInt(4));
  }

  private int index() {
    return upTo(DhtSettings.MAX_POSITIONS - 1);
  }

  private long id() {
    return random.nextBoolean() ? Long.MAX_VALUE : random.nextInt(200);
  }

  private long key() {
    return random.nextBoolean() ? peer().id() : random.nextLong();
  }

  private Peer peer() {
    Peer real = peers.get(random.nextInt(peers.size()));
    return switch (random.nextInt(4)) {
      case 0 -> new Peer(real.id(), Long.MAX_VALUE, real.address());
      case 1 -> new Peer(random.nextLong(), 0, real.address());
      default -> real;
    };
  }

  private List<VirtualNode> contacts(int least, int most) {
    return Stream.generate(() -> new VirtualNode(peer(), index()))
        .limit(Math.max(least, upTo(most)))
        .toList();
  }

  private Positions positions() {
    return new Positions(random.ints(upTo(Positions.MAX)).toArray());
  }
}
