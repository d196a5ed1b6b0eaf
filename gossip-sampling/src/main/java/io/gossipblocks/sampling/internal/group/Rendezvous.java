package io.gossipblocks.sampling.internal.group;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets the members of a small group find each other in a large cluster, by the birthday paradox.
 * Each calls on random nodes, which remember the last caller of each group and introduce it to the
 * next. Two members meet once each has called on about √n nodes, and no node is a hot spot.
 *
 * <p>One runs on a node for all its groups. On a node that is in none it starts with the first
 * call.
 */
public final class Rendezvous {
  public static final String NAME = "rendezvous";
  public static final Protocol<Rendezvous> PROTOCOL = Rendezvous::new;

  private static final int MAX_GROUPS = 256;
  private static final int MEMORY_CYCLES = 120;

  /** A call, or with a {@code member} the answer to one. */
  record Call(long group, @Nullable Peer member) {}

  static final WireFormat<Call> FORMAT =
      new WireFormat<>() {
        @Override
        public void write(WireWriter out, Call call) {
          Peer member = call.member();
          out.writeLong(call.group()).writeBoolean(member != null);
          if (member != null) {
            out.writePeer(member);
          }
        }

        @Override
        public Call read(WireReader in) {
          return new Call(in.readLong(), in.readBoolean() ? in.readPeer() : null);
        }
      };

  private record Local(long group, Consumer<Peer> onMet) {}

  private final ProtocolContext context;
  private final Channel<Call> channel;
  private final BoundedCache<Long, Peer> lastCallers;
  private final List<Local> locals = new CopyOnWriteArrayList<>();

  private Rendezvous(ProtocolContext context) {
    this.context = context;
    this.channel = context.channel(NAME, FORMAT, this::onCall);
    this.lastCallers =
        new BoundedCache<>(MAX_GROUPS, context.timing().cycle().multipliedBy(MEMORY_CYCLES));
  }

  /** Tells a group on this node of the peers that may be in it. Any thread may end that. */
  Subscription attend(long group, Consumer<Peer> onMet) {
    Local local = new Local(group, onMet);
    locals.add(local);
    return () -> locals.remove(local);
  }

  void call(Peer host, long group) {
    channel.send(host, new Call(group, null));
  }

  private void onCall(Peer from, Call call) {
    Peer member = call.member();
    if (member == null) {
      Peer last = lastCallers.get(call.group(), context.nanoTime());
      lastCallers.put(call.group(), from, context.nanoTime());
      if (last != null && last.id() != from.id()) {
        channel.reply(new Call(call.group(), last));
      }
    }
    for (Local local : locals) {
      if (local.group() == call.group()) {
        local.onMet().accept(member != null ? member : from);
      }
    }
  }
}
