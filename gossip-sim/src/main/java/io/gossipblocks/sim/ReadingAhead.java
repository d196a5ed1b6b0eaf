package io.gossipblocks.sim;

import io.gossipblocks.runtime.internal.engine.Event;

/**
 * An event that can fetch what it will need. Among many nodes, each event begins with a chain of
 * cache misses, one waiting for the other. But the chains of different events are independent, so
 * when a group of them is walked one link at a time, the processor waits for all at once.
 */
abstract class ReadingAhead extends Event {
  static final int LINKS = 4;

  /** Reads one link, which changes no result, and returns a number that depends on it. */
  abstract int readAhead(int link);
}
