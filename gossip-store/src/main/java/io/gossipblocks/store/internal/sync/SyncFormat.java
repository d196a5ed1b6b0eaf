package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Span;
import io.gossipblocks.store.internal.entry.Version;
import io.gossipblocks.store.internal.sync.SyncMessage.AskHorizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Compare;
import io.gossipblocks.store.internal.sync.SyncMessage.Entries;
import io.gossipblocks.store.internal.sync.SyncMessage.Farewell;
import io.gossipblocks.store.internal.sync.SyncMessage.Fetch;
import io.gossipblocks.store.internal.sync.SyncMessage.Horizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Listed;
import io.gossipblocks.store.internal.sync.SyncMessage.Listing;
import io.gossipblocks.store.internal.sync.SyncMessage.Offer;
import io.gossipblocks.store.internal.sync.SyncMessage.Parts;
import io.gossipblocks.store.internal.sync.SyncMessage.Receipt;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import java.util.List;

/** The layout of a {@link SyncMessage}: a byte for its kind, and its fields. */
public final class SyncFormat implements WireFormat<SyncMessage> {
  private static final int SUMMARY = 0;
  private static final int OFFER = 1;
  private static final int COMPARE = 2;
  private static final int FETCH = 3;
  private static final int FAREWELL = 4;
  private static final int ASK_HORIZON = 5;
  private static final int RECEIPT = 6;
  private static final int PARTS = 7;
  private static final int LISTING = 8;
  private static final int ENTRIES = 9;
  private static final int HORIZON = 10;
  private static final List<Status> STATUSES =
      List.of(Status.ACCEPTED, Status.PULLING, Status.DECLINED);

  @Override
  public void write(WireWriter out, SyncMessage message) {
    if (message instanceof Summary summary) {
      writeDigest(out.writeByte(SUMMARY), summary.span(), summary.digest());
    } else if (message instanceof Offer offer) {
      out.writeByte(OFFER).writeVarLong(offer.id());
      writeDigest(out, offer.summary().span(), offer.summary().digest());
      out.writeBoolean(offer.leaving());
    } else if (message instanceof Compare compare) {
      out.writeByte(COMPARE).writeVarLong(compare.id());
      writeDigest(out, compare.span(), compare.digest());
    } else if (message instanceof Fetch fetch) {
      out.writeByte(FETCH).writeVarLong(fetch.id());
      out.writeList(fetch.keys(), WireWriter::writeString);
    } else if (message instanceof Farewell farewell) {
      out.writeByte(FAREWELL).writeVarLong(farewell.id());
    } else if (message instanceof AskHorizon ask) {
      out.writeByte(ASK_HORIZON).writeVarLong(ask.id());
    } else if (message instanceof Receipt receipt) {
      out.writeByte(RECEIPT).writeVarLong(receipt.id());
      out.writeVarLong(STATUSES.indexOf(receipt.status()));
    } else if (message instanceof Parts parts) {
      out.writeByte(PARTS).writeVarLong(parts.id());
      out.writeList(parts.digests(), WireWriter::writeLong);
    } else if (message instanceof Listing listing) {
      out.writeByte(LISTING).writeVarLong(listing.id());
      out.writeList(
          listing.versions(), (to, listed) -> listed.version().write(to.writeString(listed.key())));
    } else if (message instanceof Entries entries) {
      out.writeByte(ENTRIES).writeVarLong(entries.id()).writeVarLong(entries.served());
      out.writeList(entries.entries(), (to, entry) -> entry.write(to));
    } else if (message instanceof Horizon horizon) {
      out.writeByte(HORIZON).writeVarLong(horizon.id());
      out.writeSignedVarLong(horizon.age()).writeBoolean(horizon.sure());
    }
  }

  @Override
  public SyncMessage read(WireReader in) {
    int kind = in.readByte();
    if (kind == SUMMARY) {
      return readSummary(in);
    }
    long id = in.readVarLong();
    int most = SyncMessage.MAX_LISTED;
    return switch (kind) {
      case OFFER -> new Offer(id, readSummary(in), in.readBoolean());
      case COMPARE -> new Compare(id, Span.read(in), in.readLong());
      case FETCH -> new Fetch(id, in.readList(most, Entry::readKey));
      case FAREWELL -> new Farewell(id);
      case ASK_HORIZON -> new AskHorizon(id);
      case RECEIPT -> new Receipt(id, STATUSES.get(in.readVarInt(STATUSES.size() - 1)));
      case PARTS -> new Parts(id, in.readList(SyncMessage.MAX_PARTS, WireReader::readLong));
      case LISTING -> new Listing(id, in.readList(most, SyncFormat::readListed));
      case ENTRIES -> new Entries(id, in.readVarInt(most), in.readList(most, Entry::read));
      case HORIZON -> new Horizon(id, Entry.readMillis(in), in.readBoolean());
      default -> throw new MalformedMessageException("a message is of unknown kind " + kind);
    };
  }

  private static void writeDigest(WireWriter out, Span span, long digest) {
    span.write(out);
    out.writeLong(digest);
  }

  private static Summary readSummary(WireReader in) {
    return new Summary(Span.read(in), in.readLong());
  }

  private static Listed readListed(WireReader in) {
    return new Listed(Entry.readKey(in), Version.read(in));
  }
}
