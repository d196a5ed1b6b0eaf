package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** This node's end of a channel: it turns messages into frames, and frames into messages. */
final class Endpoint<M> extends SendQueue implements Channel<M>, Prefetchable {
  final String name;
  final int id;
  final Installation owner;

  private final WireFormat<M> format;
  private final Receiver<M> receiver;

  // Read by other threads without a fence: a count that lags a moment does no harm.
  private long sent;
  private long sentBytes;
  private long received;

  Endpoint(
      Installation owner,
      String scopePrefix,
      String name,
      WireFormat<M> format,
      Receiver<M> receiver) {
    if (name.isEmpty()) {
      throw new IllegalArgumentException("a channel's name must not be empty");
    }
    this.name = name;
    this.id = (int) Hashing.of(scopePrefix + name);
    this.owner = owner;

    this.format = format;
    this.receiver = receiver;
  }

  @Override
  public boolean send(Peer to, M message) {
    return send(new Destination(to.address(), to, owner.engine.isHandling(to)), message);
  }

  @Override
  public boolean send(Address to, M message) {
    return send(new Destination(to, null, false), message);
  }

  @Override
  public boolean reply(M message) {
    return send(owner.engine.wayBack(), message);
  }

  @Override
  public Reply<M> replyLater() {
    Destination back = owner.engine.wayBack();
    return new Reply<>() {
      @Override
      public Peer to() {
        return Objects.requireNonNull(back.peer());
      }

      @Override
      public boolean send(M message) {
        return Endpoint.this.send(back, message);
      }
    };
  }

  @Override
  public boolean hasRoom(Peer to) {
    EngineSettings settings = owner.engine.settings;
    return !owner.hasEnded()
        && weight() < settings.queueLimit() / 2
        && hasSharesLeft(settings)
        && !owner.engine.anyQueue(this, to, queue -> !queue.hasRoom());
  }

  @Override
  public Subscription whenRoom(Peer to, Runnable task) {
    return owner.engine.outbox.whenRoom(this, to, task);
  }

  @Override
  public boolean isUnderway(Peer peer) {
    return owner.engine.anyQueue(this, peer, PeerQueue::isBusy)
        || owner.engine.isReceiving(peer, id)
        || (owner.engine.settings.isCapped() && holdsFrameFor(peer));
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    if (message instanceof Frame frame && frame.channel == id) {
      ahead.fetch(owner);
      ahead.fetch(frame.content);
      ahead.follow(receiver, frame.content);
    }
  }

  @Override
  boolean isClosed() {
    return owner.hasEnded();
  }

  private boolean send(Destination to, M message) {
    if (owner.hasEnded()) {
      return false;
    }
    Frame frame = frameOf(message);
    if (frame.size > maxMessageBytes()) {
      Checks.size("a message on channel " + name, frame.size, maxMessageBytes());
    }
    boolean accepted = owner.engine.send(this, to, frame);
    if (accepted) {
      sent++;
      sentBytes += frame.size;
    } else {
      owner.engine.counters.named("channel." + name + ".refused").increment();
    }
    return accepted;
  }

  private Frame frameOf(M message) {
    if (format instanceof Context.Coded<M> coded) {
      return new Frame(id, coded.codec().encode(message));
    }
    int size = format.sizeOf(message);
    if (!owner.engine.settings.encoded()) {
      return new Frame(id, size, message, format);
    }
    WireWriter out = new WireWriter(size);
    format.write(out, message);
    if (out.size() != size) {
      throw new IllegalStateException(
          "the format of " + name + " wrote " + out.size() + " bytes, but sizeOf said " + size);
    }
    return new Frame(id, out.toByteArray());
  }

  @SuppressWarnings("unchecked") // The same class of format carries the same type of message.
  void deliver(Peer from, Frame frame) {
    if (owner.hasEnded()) {
      return;
    }
    M message;
    if (frame.format != null && frame.format.getClass() == format.getClass()) {
      message = (M) frame.content;
    } else {
      WireReader in = new WireReader(frame.bytes());
      try {
        message = format.read(in);
      } catch (RuntimeException | StackOverflowError e) {
        owner.engine.incidents.dropped(Drop.MALFORMED, from.address());
        return;
      }
      if (in.remaining() > 0) {
        owner.engine.counters.named("skipped.trailing-fields").increment();
      }
    }
    received++;
    try {
      receiver.receive(from, message);
    } catch (Throwable failure) {
      owner.engine.incidents.failed("protocol", failure);
    }
  }

  @Override
  public int maxMessageBytes() {
    return owner.engine.settings.assembledBytes();
  }

  @Override
  public int maxUnsplitBytes() {
    return owner.engine.maxUnsplitBytes;
  }

  void forEachCount(BiConsumer<String, Long> visitor) {
    visitor.accept("channel." + name + ".sent", sent);
    visitor.accept("channel." + name + ".sent-bytes", sentBytes);
    visitor.accept("channel." + name + ".received", received);
  }
}
