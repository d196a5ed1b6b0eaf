package io.gossipblocks.runtime.internal.wire;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.engine.Drop;
import io.gossipblocks.runtime.internal.engine.Engine;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns an engine's datagrams into bytes and back, sealed if the node has keys. */
public final class Wire {
  private final Engine engine;
  private final int cluster;
  private final BiConsumer<Address, byte[]> network;
  private final @Nullable SealedLink sealed;

  /**
   * Makes the wire of one life of a node.
   *
   * @param salts fills an array with bytes that no other life of any node will use
   */
  public Wire(
      Engine engine,
      int cluster,
      @Nullable Keyring keys,
      Consumer<byte[]> salts,
      BiConsumer<Address, byte[]> network) {
    this.engine = engine;
    this.cluster = cluster;
    this.network = network;
    this.sealed =
        keys == null ? null : new SealedLink(engine, cluster, new Sealer(keys, salts), network);
  }

  /** Encodes and sends a datagram. */
  public void send(Datagram datagram) {
    if (sealed != null) {
      sealed.send(datagram);
      return;
    }
    WireWriter out = new WireWriter(datagram.size());
    Envelope.writePrefix(out, cluster, datagram.flags(), datagram.recipient());
    Envelope.writeBody(out, datagram, datagram.recipient());
    network.accept(datagram.address(), out.toByteArray());
  }

  /** Decodes whatever has arrived, and gives the engine what is sound. */
  public void receive(byte[] bytes, @Nullable Address source) {
    Drop refusal;
    try {
      refusal = admit(bytes, source);
    } catch (MalformedMessageException e) {
      refusal = Drop.MALFORMED;
    }
    if (refusal != null) {
      engine.incidents().dropped(refusal, source);
    }
  }

  private @Nullable Drop admit(byte[] bytes, @Nullable Address source) {
    WireReader in = new WireReader(bytes);
    if (in.readByte() != Envelope.VERSION) {
      return Drop.WIRE_VERSION;
    }
    int flags = in.readByte();
    if (in.readInt() != cluster) {
      return Drop.OTHER_CLUSTER;
    }
    if ((flags & Envelope.SEALED) != 0) {
      return sealed == null ? Drop.NO_KEYS : sealed.receive(bytes, in, flags, source);
    }
    if (sealed != null) {
      return Drop.UNSEALED;
    }
    engine.receive(Envelope.readBody(in, flags, engine.context().self().address()), source);
    return null;
  }

  /** Returns whether datagrams wait for a handshake. */
  public boolean isHoldingDatagrams() {
    return sealed != null && sealed.isHoldingDatagrams();
  }
}
