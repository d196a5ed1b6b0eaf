package io.gossipblocks.runtime;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.ProtocolContext;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A channel of texts that keeps what arrives. */
final class Chat {
  final ProtocolContext context;
  final Channel<String> channel;
  final List<String> heard = new CopyOnWriteArrayList<>();

  Chat(ProtocolContext context) {
    this.context = context;
    this.channel = context.channel("chat", Codec.utf8(), (from, text) -> heard.add(text));
  }

  void say(Chat to, String text) {
    context.submit(() -> channel.send(to.context.self(), text));
  }

  void tellSeeds(String text) {
    context.submit(() -> context.seeds().forEach(seed -> channel.send(seed, text)));
  }
}
