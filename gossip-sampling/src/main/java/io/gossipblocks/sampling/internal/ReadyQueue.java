package io.gossipblocks.sampling.internal;

import io.gossipblocks.api.Block;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Holds operations back, in order, until the block beneath has joined. */
public final class ReadyQueue {
  private final long maxBytes;
  private final Map<Promise<?>, Runnable> waiting = new LinkedHashMap<>();
  private long waitingBytes;
  private boolean open;

  /** Makes a queue in which operations of at most {@code maxBytes} in all may wait. */
  public ReadyQueue(ProtocolContext context, Block beneath, long maxBytes) {
    this.maxBytes = maxBytes;
    context.whenDone(beneath.ready(), joined -> open(), closed -> {});
  }

  /** Runs an operation now or on joining, unless its promise is abandoned first. */
  public void pass(Promise<?> promise, int bytes, Runnable operation) {
    if (open) {
      operation.run();
    } else if (waitingBytes + bytes > maxBytes) {
      promise.fail(
          new GossipException(
              GossipException.Reason.OVERLOADED,
              waitingBytes + " bytes already wait for the node to join; the limit is " + maxBytes));
    } else {
      waitingBytes += bytes;
      waiting.put(promise, operation);
      promise.onAbandon(failure -> abandon(promise, bytes, failure));
    }
  }

  private GossipException abandon(Promise<?> promise, int bytes, GossipException failure) {
    if (waiting.remove(promise) == null) {
      return failure;
    }
    waitingBytes -= bytes;
    return new GossipException(
        failure.reason(), failure.getMessage() + ": the node has not joined its cluster");
  }

  private void open() {
    open = true;
    List<Runnable> operations = List.copyOf(waiting.values());
    waiting.clear();
    operations.forEach(Runnable::run);
  }
}
