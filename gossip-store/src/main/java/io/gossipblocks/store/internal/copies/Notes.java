package io.gossipblocks.store.internal.copies;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.store.internal.entry.Entry;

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

  byte[] toRecord() {
    return new WireWriter()
        .writeVarLong(nodesSeen)
        .writeSignedVarLong(lastContact)
        .writeSignedVarLong(horizon)
        .toByteArray();
  }

  static Notes ofRecord(byte[] record) {
    WireReader in = new WireReader(record);
    Notes notes = new Notes();
    notes.nodesSeen = in.readVarInt(DhtRouter.MAX_NODES);
    notes.lastContact = Entry.readMillis(in);
    notes.horizon = Entry.readMillis(in);
    return notes;
  }
}
