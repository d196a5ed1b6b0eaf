package io.gossipblocks.store.internal.copies;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.entry.Custody;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.SpanMap;

/** What a node must remember beside its entries. It is stored under the empty key. */
public final class Notes {
  static final String KEY = "";
  public static final long UNKNOWN = -Entry.MAX_MILLIS;

  /** See {@code Quorums}. */
  public int nodesSeen = 1;

  /** See {@code Purging}. */
  public long lastContact = UNKNOWN;

  /** See {@code Purging}. */
  public long horizon = UNKNOWN;

  /** See {@code Lineage}. */
  public final SpanMap<Custody> custody = new SpanMap<>();

  /** Whether this node has heard that the store has a history. */
  public boolean founded;

  /**
   * Whether release 0.1.0, which kept no histories, wrote this, and no takeover has ended since.
   */
  public boolean fromOldRelease;

  /** Returns the notes of a storage that has none. */
  static Notes missing(boolean hasEntries) {
    Notes notes = new Notes();
    notes.founded = hasEntries;
    notes.fromOldRelease = hasEntries;
    return notes;
  }

  byte[] toRecord() {
    WireWriter out =
        new WireWriter()
            .writeVarLong(nodesSeen)
            .writeSignedVarLong(lastContact)
            .writeSignedVarLong(horizon)
            .writeBoolean(founded)
            .writeBoolean(fromOldRelease);
    Custody.writePieces(out, custody.within(Span.ALL));
    return out.toByteArray();
  }

  static Notes ofRecord(byte[] record) {
    WireReader in = new WireReader(record);
    Notes notes = missing(true);
    notes.nodesSeen = in.readVarInt(DhtRouter.MAX_NODES);
    notes.lastContact = Entry.readMillis(in);
    notes.horizon = Entry.readMillis(in);
    if (in.remaining() > 0) {
      notes.founded = in.readBoolean();
      notes.fromOldRelease = in.readBoolean();
      Custody.readPieces(in, Integer.MAX_VALUE)
          .forEach(piece -> notes.custody.put(piece.span(), piece.value()));
    }
    return notes;
  }
}
