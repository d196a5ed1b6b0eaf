package io.gossipblocks.store.internal.disk;

import java.io.InterruptedIOException;

/** Lets an interrupt end the long loops of an opening. An open directory ignores interrupts. */
final class Interrupts {
  private Interrupts() {}

  /** Throws if this thread has been interrupted, and leaves it so. */
  static void check() throws InterruptedIOException {
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException();
    }
  }
}
