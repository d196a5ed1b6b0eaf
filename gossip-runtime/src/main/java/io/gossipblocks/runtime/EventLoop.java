package io.gossipblocks.runtime;

import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.runtime.internal.loop.SharedReactor;

/**
 * A protocol thread that any number of nodes can share. It runs while one of them is open, and then
 * keeps the JVM alive; there is nothing to close. All nodes of a JVM share one unless they are
 * given another, to use more cores or to keep a busy node from delaying the rest.
 */
public final class EventLoop {
  final SharedReactor reactor;

  private EventLoop(String threadName) {
    this.reactor = new SharedReactor(threadName);
  }

  /** Returns a new loop, whose threads' names begin with {@code threadName}. */
  public static EventLoop create(String threadName) {
    return new EventLoop(Checks.name("threadName", threadName));
  }
}
