package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.overlay.internal.tman.Message.Gone;
import io.gossipblocks.overlay.internal.tman.Message.Offer;
import io.gossipblocks.overlay.internal.tman.Message.Sighting;
import io.gossipblocks.overlay.internal.tman.Message.Waiting;
import io.gossipblocks.overlay.internal.tman.Message.Wish;
import java.util.List;
import java.util.function.BiFunction;

/**
 * The layout of T-Man's messages.
 *
 * @param decoder makes a node's profile of its bytes
 */
record MessageFormat<P>(BiFunction<Peer, byte[], P> decoder) implements WireFormat<Message<P>> {
  /** The most that an offer takes besides its descriptors and extras. */
  static final int HEADER_BYTES = 5;

  private static final List<Wish> WISHES = List.of(Wish.values());
  private static final int GONE = 4;
  private static final int WAITING = 5;

  @Override
  public void write(WireWriter out, Message<P> message) {
    if (message instanceof Offer<P> offer) {
      writeDescriptor(out.writeByte(WISHES.indexOf(offer.wish())), offer.sender());
      out.writeList(
          offer.entries(),
          (to, entry) -> writeDescriptor(to, entry.descriptor()).writeVarLong(entry.age()));
      out.writeList(offer.extras(), WireWriter::writePeer);
    } else if (message instanceof Gone<P> gone) {
      out.writeByte(GONE).writeLong(gone.id());
    } else {
      out.writeByte(WAITING);
    }
  }

  @Override
  public Message<P> read(WireReader in) {
    int kind = in.readVarInt(WAITING);
    if (kind == WAITING) {
      return new Waiting<>();
    }
    if (kind == GONE) {
      return new Gone<>(in.readLong());
    }
    return new Offer<>(
        WISHES.get(kind),
        readDescriptor(in),
        in.readList(
            TManSettings.MAX_ENTRIES,
            from -> new Sighting<>(readDescriptor(from), from.readVarInt(Integer.MAX_VALUE))),
        in.readList(TManSettings.MAX_ENTRIES, WireReader::readPeer));
  }

  /** Returns what a descriptor takes with its age, which is sent only while it fits a byte. */
  static int sizeOfEntry(Descriptor<?> descriptor) {
    return writeDescriptor(WireWriter.counting(), descriptor).size() + 1;
  }

  private static WireWriter writeDescriptor(WireWriter out, Descriptor<?> descriptor) {
    return out.writePeer(descriptor.peer)
        .writeVarLong(descriptor.version)
        .writeBytes(descriptor.encoded);
  }

  private Descriptor<P> readDescriptor(WireReader in) {
    Peer peer = in.readPeer();
    long version = in.readVarLong();
    byte[] encoded = in.readBytes(TManSettings.MAX_PROFILE_BYTES);
    return new Descriptor<>(peer, version, decoder.apply(peer, encoded.clone()), encoded);
  }
}
