package io.gossipblocks.store.internal.copies;

import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.store.Storage;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import java.io.IOException;

/** What a node keeps on the heap of what its storage holds. */
record Contents(Index index, Notes notes) {
  /** Reads a whole storage. It may have been filled over a transport that carries larger values. */
  static Contents read(Storage storage, int maxValueBytes) throws IOException {
    Index index = new Index();
    storage.load(
        (key, record) -> {
          if (!key.equals(Notes.KEY)) {
            Entry entry = Entry.ofRecord(key, record);
            Checks.size("for this transport, a stored value", entry.valueBytes(), maxValueBytes);
            long position = Head.positionOf(key);
            index.set(key, position, Head.of(entry, position));
          }
        });
    byte[] notes = storage.read(Notes.KEY);
    return new Contents(index, notes == null ? new Notes() : Notes.ofRecord(notes));
  }
}
