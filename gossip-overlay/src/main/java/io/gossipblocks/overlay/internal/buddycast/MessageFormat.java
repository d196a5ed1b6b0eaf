package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.overlay.Preferences;
import io.gossipblocks.overlay.internal.buddycast.Message.Busy;
import io.gossipblocks.overlay.internal.buddycast.Message.Call;
import io.gossipblocks.overlay.internal.buddycast.Message.Exchange;
import io.gossipblocks.overlay.internal.buddycast.Message.Unavailable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The layout of BuddyCast's messages. */
enum MessageFormat implements WireFormat<Message> {
  INSTANCE;

  /** The most that an exchange takes besides its tastes and peers. */
  static final int HEADER_BYTES = 15;

  private static final int EXCHANGE = 0;
  private static final int BUSY = 1;
  private static final int UNAVAILABLE = 2;
  private static final int CALL = 3;
  private static final int IS_ANSWER = 1;
  private static final int IS_DIALABLE = 2;
  private static final int IS_CROWDED = 4;
  private static final List<Call> CALLS = List.of(Call.values());

  @Override
  public void write(WireWriter out, Message message) {
    if (message instanceof Exchange exchange) {
      writeTaste(writeHeader(out, exchange), exchange.sender());
      out.writeList(exchange.buddies(), MessageFormat::writeTaste);
      out.writeList(exchange.randomPeers(), WireWriter::writePeer);
    } else if (message instanceof Busy busy) {
      out.writeByte(BUSY).writeVarLong(busy.id());
      out.writeList(busy.randomPeers(), WireWriter::writePeer);
    } else if (message instanceof Unavailable unavailable) {
      out.writeByte(UNAVAILABLE).writeLong(unavailable.peerId());
    } else if (message instanceof Call call) {
      out.writeByte(CALL).writeByte(CALLS.indexOf(call));
    }
  }

  @Override
  public Message read(WireReader in) {
    return switch (in.readVarInt(CALL)) {
      case EXCHANGE -> readExchange(in);
      case BUSY -> new Busy(in.readVarLong(), readPeers(in));
      case UNAVAILABLE -> new Unavailable(in.readLong());
      default -> CALLS.get(in.readVarInt(CALLS.size() - 1));
    };
  }

  @Override
  public int sizeOf(Message message) {
    if (!(message instanceof Exchange exchange)) {
      return WireFormat.super.sizeOf(message);
    }
    WireWriter rest = writeHeader(WireWriter.counting(), exchange);
    rest.writeVarLong(exchange.buddies().size());
    rest.writeList(exchange.randomPeers(), WireWriter::writePeer);
    return rest.size()
        + exchange.sender().bytes()
        + exchange.buddies().stream().mapToInt(Taste::bytes).sum();
  }

  static void writeTaste(WireWriter out, Taste taste) {
    out.writePeer(taste.peer());
    out.writeList(
        taste.preferences().ratings().entrySet(),
        (to, rating) -> to.writeString(rating.getKey()).writeDouble(rating.getValue()));
  }

  private static WireWriter writeHeader(WireWriter out, Exchange exchange) {
    int flags =
        (exchange.isAnswer() ? IS_ANSWER : 0)
            | (exchange.isDialable() ? IS_DIALABLE : 0)
            | (exchange.isCrowded() ? IS_CROWDED : 0);
    return out.writeByte(EXCHANGE).writeVarLong(exchange.id()).writeByte(flags);
  }

  private static Exchange readExchange(WireReader in) {
    long id = in.readVarLong();
    int flags = in.readByte();
    return new Exchange(
        id,
        (flags & IS_ANSWER) != 0,
        (flags & IS_DIALABLE) != 0,
        (flags & IS_CROWDED) != 0,
        readTaste(in),
        in.readList(BuddyCastSettings.MAX_LIST, MessageFormat::readTaste),
        readPeers(in));
  }

  private static Taste readTaste(WireReader in) {
    Peer peer = in.readPeer();
    Map<String, Double> ratings = new LinkedHashMap<>();
    for (int left = in.readCount(Preferences.MAX_ITEMS); left > 0; left--) {
      ratings.put(in.readString(Checks.MAX_NAME_BYTES), in.readDouble());
    }
    try {
      return Taste.of(peer, Preferences.of(ratings));
    } catch (IllegalArgumentException e) {
      throw new MalformedMessageException(String.valueOf(e.getMessage()));
    }
  }

  private static List<Peer> readPeers(WireReader in) {
    return in.readList(BuddyCastSettings.MAX_LIST, WireReader::readPeer);
  }
}
