package io.gossipblocks.sim;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.ProtocolContext;
import java.util.ArrayList;
import java.util.List;

/** A channel of plain bytes that keeps what arrives, and when. */
final class Mailbox {
  final ProtocolContext context;
  final Channel<byte[]> channel;
  final List<byte[]> received = new ArrayList<>();
  final List<Long> times = new ArrayList<>();

  private Mailbox(ProtocolContext context, String name) {
    this.context = context;
    this.channel =
        context.channel(
            name,
            Codec.bytes(),
            (from, message) -> {
              received.add(message);
              times.add(context.nanoTime());
            });
  }

  static Mailbox on(SimNode node) {
    return on(node, "mail");
  }

  static Mailbox on(SimNode node, String name) {
    return node.install(context -> new Mailbox(context, name));
  }

  boolean send(Mailbox to, byte... message) {
    return channel.send(to.context.self(), message);
  }
}
