package io.gossipblocks.dht.internal.message;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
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
import io.gossipblocks.dht.internal.message.Message.TableMessage;
import io.gossipblocks.dht.internal.message.Message.Unlink;
import io.gossipblocks.dht.internal.message.RoutedRequest.Purpose;
import io.gossipblocks.dht.internal.ring.DhtSettings;
import io.gossipblocks.dht.internal.ring.Holders;
import io.gossipblocks.dht.internal.ring.Positions;
import io.gossipblocks.dht.internal.ring.VirtualNode;
import java.util.Arrays;
import java.util.List;

/** A byte for the kind of message, then its fields in their order. */
public enum MessageFormat implements WireFormat<Message> {
  INSTANCE;

  private static final int PING = 0;
  private static final int PONG = 1;
  private static final int ECHO = 2;
  private static final int ACK = 3;
  private static final int BYE = 4;
  private static final int ROUTE = 5;
  private static final int FOUND = 6;
  private static final int LINKED = 7;
  private static final int PROBE = 8;
  private static final int ONWARD = 9;
  private static final int UNLINK = 10;
  private static final List<Purpose> PURPOSES = List.of(Purpose.FIND, Purpose.MEET, Purpose.LINK);

  @Override
  public void write(WireWriter out, Message message) {
    if (message instanceof Ping ping) {
      out.writeByte(PING).writeVarLong(ping.id()).writeByte(ping.positions() - 1);
      out.writeByte(ping.index()).writeBoolean(ping.gone() != null);
      if (ping.gone() != null) {
        out.writeLong(ping.gone());
      }
    } else if (message instanceof Pong pong) {
      out.writeByte(PONG).writeVarLong(pong.id()).writeByte(pong.positions() - 1);
      out.writeList(pong.nearest(), (o, m) -> o.writePeer(m.peer()).writeByte(m.positions() - 1));
    } else if (message instanceof Echo echo) {
      out.writeByte(ECHO).writeVarLong(echo.id());
    } else if (message instanceof Ack ack) {
      out.writeByte(ACK).writeVarLong(ack.id());
    } else if (message instanceof Route route) {
      out.writeByte(ROUTE).writeVarLong(route.id()).writeByte(route.hops());
      writeRequest(out, route.request());
    } else if (message instanceof Found found) {
      Holders holders = found.holders();
      out.writeByte(FOUND).writeVarLong(found.id()).writeByte(found.hops());
      out.writeLong(holders.previous()).writeList(holders.nodes(), MessageFormat::writeVirtualNode);
      out.writeBoolean(holders.all());
    } else if (message instanceof Linked linked) {
      writePositions(writeEnds(out, LINKED, linked), linked.onward());
    } else if (message instanceof Probe probe) {
      writeEnds(out, PROBE, probe).writeVarLong(probe.id()).writeInt(probe.digest());
    } else if (message instanceof Onward onward) {
      writePositions(writeEnds(out, ONWARD, onward).writeVarLong(onward.id()), onward.onward());
    } else if (message instanceof Unlink unlink) {
      writeEnds(out, UNLINK, unlink);
    } else {
      out.writeByte(BYE);
    }
  }

  @Override
  public Message read(WireReader in) {
    int kind = in.readByte();
    return switch (kind) {
      case PING ->
          new Ping(
              in.readVarLong(), index(in) + 1, index(in), in.readBoolean() ? in.readLong() : null);
      case PONG ->
          new Pong(
              in.readVarLong(),
              index(in) + 1,
              in.readList(2 * DhtSettings.MAX_SHORT_LINKS, each -> readVirtualNode(each).member()));
      case ECHO -> new Echo(in.readVarLong());
      case ACK -> new Ack(in.readVarLong());
      case BYE -> new Bye();
      case ROUTE -> new Route(in.readVarLong(), in.readByte(), readRequest(in));
      case FOUND -> new Found(in.readVarLong(), in.readByte(), readHolders(in));
      case LINKED -> new Linked(index(in), index(in), readPositions(in));
      case PROBE -> new Probe(index(in), index(in), in.readVarLong(), in.readInt());
      case ONWARD -> new Onward(index(in), index(in), in.readVarLong(), readPositions(in));
      case UNLINK -> new Unlink(index(in), index(in));
      default -> throw new MalformedMessageException("no ring message is of kind " + kind);
    };
  }

  private static int index(WireReader in) {
    return in.readVarInt(DhtSettings.MAX_POSITIONS - 1);
  }

  private static WireWriter writeEnds(WireWriter out, int kind, TableMessage message) {
    return out.writeByte(kind).writeByte(message.from()).writeByte(message.to());
  }

  private static void writeVirtualNode(WireWriter out, VirtualNode contact) {
    out.writePeer(contact.peer()).writeByte(contact.index());
  }

  private static VirtualNode readVirtualNode(WireReader in) {
    return new VirtualNode(in.readPeer(), index(in));
  }

  private static void writeRequest(WireWriter out, RoutedRequest request) {
    writeVirtualNode(out.writeByte(PURPOSES.indexOf(request.purpose())), request.origin());
    out.writeVarLong(request.id()).writeByte(request.attempt());
    out.writeLong(request.key()).writeByte(request.count() - 1);
  }

  private static RoutedRequest readRequest(WireReader in) {
    return new RoutedRequest(
        PURPOSES.get(in.readVarInt(PURPOSES.size() - 1)),
        readVirtualNode(in),
        in.readVarLong(),
        in.readByte(),
        in.readLong(),
        in.readVarInt(DhtRouter.MAX_NODES - 1) + 1);
  }

  private static Holders readHolders(WireReader in) {
    long previous = in.readLong();
    List<VirtualNode> nodes = in.readList(DhtRouter.MAX_NODES, MessageFormat::readVirtualNode);
    if (nodes.isEmpty()) {
      throw new MalformedMessageException("a lookup's answer names no owner");
    }
    return new Holders(previous, nodes, in.readBoolean());
  }

  private static void writePositions(WireWriter out, Positions positions) {
    out.writeVarLong(positions.size());
    for (int i = 0; i < positions.size(); i++) {
      out.writeInt(positions.get(i));
    }
  }

  private static Positions readPositions(WireReader in) {
    int[] prefixes = new int[in.readCount(Positions.MAX)];
    Arrays.setAll(prefixes, i -> in.readInt());
    return new Positions(prefixes);
  }
}
