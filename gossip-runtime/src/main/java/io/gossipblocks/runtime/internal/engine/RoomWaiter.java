package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Subscription;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A task that waits until a channel has room for a peer. */
final class RoomWaiter implements Subscription {
  private final Endpoint<?> channel;
  private final Peer peer;
  private @Nullable Runnable task;

  RoomWaiter(Endpoint<?> channel, Peer peer, Runnable task) {
    this.channel = channel;
    this.peer = Objects.requireNonNull(peer, "to");
    this.task = Objects.requireNonNull(task, "task");
  }

  /** Starts the task if there is room, and returns whether the wait is over. */
  boolean poll() {
    if (task == null || channel.owner.hasEnded()) {
      return true;
    }
    boolean hasRoom = channel.hasRoom(peer);
    if (hasRoom) {
      channel.owner.schedule(0, Timer.ONCE, this::run);
    }
    return hasRoom;
  }

  private void run() {
    if (task != null) {
      task.run();
    }
  }

  @Override
  public void close() {
    task = null;
  }
}
