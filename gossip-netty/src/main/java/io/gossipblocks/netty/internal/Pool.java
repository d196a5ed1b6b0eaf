package io.gossipblocks.netty.internal;

import io.gossipblocks.api.Address;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A bounded set of connections that makes room by closing the least recently used. */
final class Pool {
  private final Map<Address, Connection> connections = new LinkedHashMap<>(16, 0.75f, true);
  private final int limit;
  private final Predicate<Connection> expendable;
  private final Executor ioThread;

  Pool(int limit, Predicate<Connection> expendable, Executor ioThread) {
    this.limit = limit;
    this.expendable = expendable;
    this.ioThread = ioThread;
  }

  /** Returns the connection with this address, and counts that as a use. */
  @Nullable Connection use(Address address) {
    return connections.get(address);
  }

  /** Adds a connection, unless the pool is full and none in it is expendable. */
  boolean add(Connection connection) {
    if (connections.size() >= limit && !evict()) {
      return false;
    }
    connections.put(connection.address, connection);
    return true;
  }

  boolean remove(Connection connection) {
    return connections.remove(connection.address, connection);
  }

  Collection<Connection> all() {
    return connections.values();
  }

  private boolean evict() {
    for (Iterator<Connection> oldestFirst = all().iterator(); oldestFirst.hasNext(); ) {
      Connection victim = oldestFirst.next();
      if (expendable.test(victim)) {
        oldestFirst.remove();
        ioThread.execute(victim::close);
        return true;
      }
    }
    return false;
  }
}
