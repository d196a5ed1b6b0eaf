package io.gossipblocks.store.internal.operation;

import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.operation.Message.Put;
import io.gossipblocks.store.internal.operation.Message.Stored;

/** The second half of a read whose answers differed: it writes the latest entry to all holders. */
final class Repair extends Operation {
  private final int quorum;
  private final Entry entry;
  private final Runnable then;

  Repair(Operation read, Entry entry, Runnable then) {
    super(read.coordinator, read.promise, read.position);
    this.quorum = read.quorum();
    this.entry = entry;
    this.then = then;
  }

  @Override
  int quorum() {
    return quorum;
  }

  @Override
  boolean asksAll() {
    return true;
  }

  @Override
  int valueBytes() {
    return entry.valueBytes();
  }

  @Override
  Message request(long id) {
    return new Put(id, entry.sentAt(local.clock().millis()));
  }

  @Override
  boolean take(Message reply) {
    return reply instanceof Stored;
  }

  @Override
  void onQuorum(int answers) {
    then.run();
  }
}
