package io.gossipblocks.store.internal.disk;

import java.io.IOException;

/** Is shown the records of a file, one by one. */
@FunctionalInterface
interface RecordVisitor {
  void accept(String key, byte[] record) throws IOException;
}
