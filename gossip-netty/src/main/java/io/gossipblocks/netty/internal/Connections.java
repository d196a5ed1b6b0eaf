package io.gossipblocks.netty.internal;

import io.gossipblocks.api.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * All connections of one transport, in three pools, so that callers who never greet can displace
 * only each other. Not thread-safe.
 */
final class Connections {
  private final Pool dialled;
  private final Pool arriving;
  private final Pool accepted;

  Connections(int limit, Executor ioThread) {
    dialled = new Pool(limit, Connection::isSettled, ioThread);
    arriving = new Pool(limit, connection -> true, ioThread);
    accepted = new Pool(limit, connection -> true, ioThread);
  }

  @Nullable Connection use(Address address) {
    Connection connection = dialled.use(address);
    return connection != null ? connection : accepted.use(address);
  }

  boolean add(Connection connection) {
    return (connection.dialled ? dialled : arriving).add(connection);
  }

  void admit(Connection greeted) {
    if (arriving.remove(greeted)) {
      accepted.add(greeted);
    }
  }

  void remove(Connection connection) {
    dialled.remove(connection);
    arriving.remove(connection);
    accepted.remove(connection);
  }

  List<Connection> all() {
    List<Connection> all = new ArrayList<>(dialled.all());
    all.addAll(arriving.all());
    all.addAll(accepted.all());
    return all;
  }
}
