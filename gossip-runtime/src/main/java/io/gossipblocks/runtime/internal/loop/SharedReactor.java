package io.gossipblocks.runtime.internal.loop;

import org.jspecify.annotations.Nullable;

/** A reactor that runs while somebody uses it. Thread-safe. */
public final class SharedReactor {
  /** Serves the nodes that are given no loop of their own. */
  public static final SharedReactor DEFAULT = new SharedReactor("gossip-loop");

  private final String name;
  private @Nullable Reactor reactor;
  private int users;

  /** Makes one whose threads will bear this name. */
  public SharedReactor(String name) {
    this.name = name;
  }

  /** Returns the running reactor, which the caller must {@link #release}. */
  public synchronized Reactor acquire() {
    if (reactor == null) {
      reactor = new Reactor(name);
    }
    users++;
    return reactor;
  }

  /** Ends one use. The last ends the threads. */
  public void release() {
    Reactor unused = null;
    synchronized (this) {
      if (--users == 0) {
        unused = reactor;
        reactor = null;
      }
    }
    if (unused != null) {
      unused.stop();
    }
  }
}
