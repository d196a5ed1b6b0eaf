package io.gossipblocks.runtime;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Wraps a transport to see what it sends, hand it datagrams, break it, and resolve its names. */
final class Tap implements Transport {
  final List<byte[]> sent = new CopyOnWriteArrayList<>();
  volatile Function<String, List<Address>> names = seed -> List.of(Address.of(seed));
  volatile boolean broken;
  volatile int mtu = Integer.MAX_VALUE;
  volatile UnaryOperator<Address> routes = to -> to;
  private final Transport inner;
  private volatile Receiver receiver;

  Tap(Transport inner) {
    this.inner = inner;
  }

  void inject(byte[] datagram) {
    receiver.receive(datagram.clone(), null);
  }

  @Override
  public Address start(Receiver given) {
    receiver = given;
    return inner.start(given);
  }

  @Override
  public boolean send(Address to, byte[] message) {
    if (broken) {
      throw new IllegalStateException("the socket is broken");
    }
    sent.add(message.clone());
    return message.length > mtu || inner.send(routes.apply(to), message);
  }

  @Override
  public List<Address> resolve(String seed) {
    return names.apply(seed);
  }

  @Override
  public int maxMessageBytes() {
    return inner.maxMessageBytes();
  }

  @Override
  public boolean isProtected() {
    return true;
  }

  @Override
  public void close() {
    inner.close();
  }
}
