package io.gossipblocks.api.internal;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sends that wait, in order for each peer, until a channel has room. Its user bounds them. */
final class Backlog {
  private final Channel<?> channel;
  private final Map<Peer, Deque<Runnable>> waiting = new HashMap<>(2);

  Backlog(Channel<?> channel) {
    this.channel = channel;
  }

  /** Runs a send now, or when it is its turn. */
  void add(Peer to, Runnable send) {
    Deque<Runnable> queue = waiting.get(to);
    if (queue != null) {
      queue.add(send);
    } else if (channel.hasRoom(to)) {
      send.run();
    } else {
      Deque<Runnable> first = new ArrayDeque<>(List.of(send));
      waiting.put(to, first);
      channel.whenRoom(to, () -> drain(to, first));
    }
  }

  boolean isEmpty() {
    return waiting.isEmpty();
  }

  private void drain(Peer to, Deque<Runnable> queue) {
    while (!queue.isEmpty() && channel.hasRoom(to)) {
      queue.remove().run();
    }
    if (queue.isEmpty()) {
      waiting.remove(to);
    } else {
      channel.whenRoom(to, () -> drain(to, queue));
    }
  }
}
