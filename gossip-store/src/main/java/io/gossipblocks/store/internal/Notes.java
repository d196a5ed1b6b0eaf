package io.gossipblocks.store.internal;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/** What a node must remember beside its entries. It is stored under the empty key. */
final class Notes {
  static final String KEY = "";
  static final long UNKNOWN = -Entry.MAX_MILLIS;

  /** See {@link Quorums}. */
  int nodesSeen = 1;

  /** See {@link Purging}. */
  long lastContact = UNKNOWN;

  /** See {@link Purging}. */
  long horizon = UNKNOWN;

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
