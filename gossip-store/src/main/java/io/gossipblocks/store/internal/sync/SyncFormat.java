package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.RangeDescent;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.entry.Custody;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Piece;
import io.gossipblocks.store.internal.entry.Version;
import io.gossipblocks.store.internal.sync.SyncMessage.AskHorizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Bequest;
import io.gossipblocks.store.internal.sync.SyncMessage.Compare;
import io.gossipblocks.store.internal.sync.SyncMessage.Entries;
import io.gossipblocks.store.internal.sync.SyncMessage.Farewell;
import io.gossipblocks.store.internal.sync.SyncMessage.Fetch;
import io.gossipblocks.store.internal.sync.SyncMessage.Holding;
import io.gossipblocks.store.internal.sync.SyncMessage.Horizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Inquiry;
import io.gossipblocks.store.internal.sync.SyncMessage.Listed;
import io.gossipblocks.store.internal.sync.SyncMessage.Listing;
import io.gossipblocks.store.internal.sync.SyncMessage.Offer;
import io.gossipblocks.store.internal.sync.SyncMessage.Parts;
import io.gossipblocks.store.internal.sync.SyncMessage.Receipt;
import io.gossipblocks.store.internal.sync.SyncMessage.Report;
import io.gossipblocks.store.internal.sync.SyncMessage.Setup;
import io.gossipblocks.store.internal.sync.SyncMessage.Standing;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import io.gossipblocks.store.internal.sync.SyncMessage.Succeeded;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import io.gossipblocks.store.internal.sync.SyncMessage.Taken;
import java.util.List;
import org.jspecify.annotations.Nullable;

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
  private static final int REPORT = 11;
  private static final int TAKEN = 12;
  private static final int SUCCEEDED = 13;
  private static final int SHARED_SUMMARY = 14;
  private static final int COMPARE_SHARED = 15;
  private static final List<Status> STATUSES =
      List.of(Status.ACCEPTED, Status.PULLING, Status.DECLINED, Status.LEAVING);
  private static final List<Standing> STANDINGS =
      List.of(Standing.SERVING, Standing.STARTING, Standing.WAKING, Standing.LEAVING);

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
    } else if (message instanceof SyncMessage.SharedSummary summary) {
      out.writeByte(SHARED_SUMMARY).writeLong(summary.digest());
    } else if (message instanceof SyncMessage.CompareShared shared) {
      out.writeByte(COMPARE_SHARED).writeVarLong(shared.compare().id());
      writeDigest(out, shared.compare().span(), shared.compare().digest());
    } else if (message instanceof Fetch fetch) {
      out.writeByte(FETCH).writeVarLong(fetch.id());
      out.writeList(fetch.keys(), WireWriter::writeString);
    } else if (message instanceof Farewell farewell) {
      out.writeByte(FAREWELL).writeVarLong(farewell.id());
      if (!farewell.fromOldRelease()) {
        writeHint(out, farewell.heir());
      }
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
    } else if (message instanceof Bequest bequest) {
      write(out, new Offer(bequest.id(), bequest.summary(), bequest.leaving()));
      Custody.writePieces(out, bequest.pieces());
    } else if (message instanceof Inquiry inquiry) {
      out.writeByte(ASK_HORIZON).writeVarLong(inquiry.id()).writeBoolean(inquiry.leaving());
      out.writeList(inquiry.spans(), (to, span) -> span.write(to));
    } else if (message instanceof Report report) {
      writeReport(out.writeByte(REPORT).writeVarLong(report.id()), report);
    } else if (message instanceof Taken taken) {
      Custody vouched = taken.vouched();
      out.writeByte(TAKEN).writeVarLong(taken.id()).writeBoolean(vouched != null);
      if (vouched != null) {
        vouched.write(out);
      }
    } else if (message instanceof Succeeded succeeded) {
      Custody.writePieces(
          out.writeByte(SUCCEEDED).writeVarLong(succeeded.id()), succeeded.pieces());
    }
  }

  @Override
  public SyncMessage read(WireReader in) {
    int kind = in.readByte();
    if (kind == SUMMARY) {
      return readSummary(in);
    }
    if (kind == SHARED_SUMMARY) {
      return new SyncMessage.SharedSummary(in.readLong());
    }
    long id = in.readVarLong();
    int most = SyncMessage.MAX_LISTED;
    return switch (kind) {
      case OFFER -> readOffer(id, in);
      case COMPARE -> new Compare(id, Span.read(in), in.readLong());
      case COMPARE_SHARED ->
          new SyncMessage.CompareShared(new Compare(id, Span.read(in), in.readLong()));
      case FETCH -> new Fetch(id, in.readList(most, Entry::readKey));
      case FAREWELL ->
          in.remaining() == 0
              ? new Farewell(id, true, null)
              : new Farewell(id, false, readHint(in));
      case ASK_HORIZON ->
          in.remaining() == 0
              ? new AskHorizon(id)
              : new Inquiry(id, in.readBoolean(), in.readList(Inquiry.MAX_SPANS, Span::read));
      case RECEIPT -> new Receipt(id, STATUSES.get(in.readVarInt(STATUSES.size() - 1)));
      case PARTS -> new Parts(id, in.readList(RangeDescent.MAX_PARTS, WireReader::readLong));
      case LISTING -> new Listing(id, in.readList(most, SyncFormat::readListed));
      case ENTRIES -> new Entries(id, in.readVarInt(most), in.readList(most, Entry::read));
      case HORIZON -> new Horizon(id, Entry.readMillis(in), in.readBoolean());
      case REPORT -> readReport(id, in);
      case TAKEN -> new Taken(id, in.readBoolean() ? Custody.read(in) : null);
      case SUCCEEDED -> new Succeeded(id, readPieces(in));
      default -> throw new MalformedMessageException("a message is of unknown kind " + kind);
    };
  }

  private static SyncMessage readOffer(long id, WireReader in) {
    Summary summary = readSummary(in);
    boolean leaving = in.readBoolean();
    return in.remaining() == 0
        ? new Offer(id, summary, leaving)
        : new Bequest(id, summary, leaving, readPieces(in));
  }

  private static void writeReport(WireWriter out, Report report) {

    Holding holding = report.holding();
    out.writeVarLong(STANDINGS.indexOf(report.standing()));
    out.writeBoolean(report.founded()).writeBoolean(report.fromOldRelease());
    writeHint(out.writeSignedVarLong(report.clock()), report.hint());
    out.writeSignedVarLong(report.kept()).writeBoolean(holding != null);
    if (holding != null) {
      writeDigest(out, holding.summary().span(), holding.summary().digest());
      Custody.writePieces(out.writeBoolean(holding.serves()), holding.pieces());
    }
    Setup setup = report.setup();
    out.writeByte(setup.copies()).writeByte(setup.writeQuorum()).writeByte(setup.readQuorum());
    out.writeVarLong(setup.retention());
  }

  private static Report readReport(long id, WireReader in) {
    return new Report(
        id,
        STANDINGS.get(in.readVarInt(STANDINGS.size() - 1)),
        in.readBoolean(),
        in.readBoolean(),
        Entry.readMillis(in),
        readHint(in),
        in.readSignedVarLong(),
        in.readBoolean() ? new Holding(readSummary(in), in.readBoolean(), readPieces(in)) : null,
        new Setup(in.readByte(), in.readByte(), in.readByte(), in.readVarLong()));
  }

  private static void writeHint(WireWriter out, @Nullable Peer hint) {
    out.writeBoolean(hint != null);
    if (hint != null) {
      out.writePeer(hint);
    }
  }

  private static @Nullable Peer readHint(WireReader in) {
    return in.readBoolean() ? in.readPeer() : null;
  }

  private static List<Piece<Custody>> readPieces(WireReader in) {
    return Custody.readPieces(in, Custody.MAX_PIECES);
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
