package io.gossipblocks.store.internal.copies;

import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.store.Storage;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import java.io.IOException;

/** What a node keeps on the heap of what its storage holds. */
record Contents(Index index, Index aside, Notes notes) {
  /** Reads a whole storage. It may have been filled over a transport that carries larger values. */
  static Contents read(Storage storage, int maxValueBytes) throws IOException {
    Index index = new Index();
    Index aside = new Index();
    storage.load(
        (key, record) -> {
          if (!key.equals(Notes.KEY)) {
            Entry entry = Entry.ofRecord(key, record);
            Checks.size("for this transport, a stored value", entry.valueBytes(), maxValueBytes);
            boolean isAside = AsideKeys.is(key);
            long position = Head.positionOf(isAside ? AsideKeys.original(key) : key);
            (isAside ? aside : index).set(key, position, Head.of(entry, position));
          }
        });
    byte[] notes = storage.read(Notes.KEY);
    return new Contents(
        index, aside, notes == null ? Notes.missing(index.size() > 0) : Notes.ofRecord(notes));
  }

  Index indexOf(String key) {
    return AsideKeys.is(key) ? aside : index;
  }
}
