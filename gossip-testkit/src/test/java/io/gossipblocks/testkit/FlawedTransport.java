package io.gossipblocks.testkit;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** A transport over queues, with a thread for each, that keeps every rule but for one flaw. */
final class FlawedTransport implements Transport {
  enum Flaw {
    NONE,
    COMPARES_ADDRESSES_BY_IDENTITY,
    DELIVERS_TO_EVERYONE,
    MANGLES_HIGH_BYTES,
    CUTS_THE_LARGEST_MESSAGE,
    WAITS_FOR_ROOM,
    THROWS_AT_UNKNOWN_ADDRESSES,
    BREAKS_AT_UNKNOWN_ADDRESSES,
    REUSES_ITS_BUFFER,
    DIES_WITH_THE_RECEIVER,
    REPLIES_TO_ITSELF,
    RESOLVES_TO_ANOTHER_SPELLING,
    THROWS_AT_SECOND_CLOSE,
    THROWS_AT_SEND_AFTER_CLOSE,
    DELIVERS_AFTER_CLOSE
  }

  private record Packet(byte[] message, Address from) {}

  private final Map<Address, FlawedTransport> network;
  private final Flaw flaw;
  private final Address address;
  private final BlockingQueue<Packet> inbox = new ArrayBlockingQueue<>(256);
  private final Map<Integer, byte[]> buffers = new HashMap<>();
  private final Thread thread = new Thread(this::receive);
  private Receiver receiver;
  private volatile boolean closed;
  private boolean broken;

  FlawedTransport(Map<Address, FlawedTransport> network, Flaw flaw) {
    this.network = network;
    this.flaw = flaw;
    this.address = Address.of("queue-" + network.size());
    network.put(address, this);
  }

  @Override
  public Address start(Receiver receiver) {
    this.receiver = receiver;
    thread.start();
    return address;
  }

  @Override
  public boolean send(Address to, byte[] message) {
    refuseIf(closed && flaw == Flaw.THROWS_AT_SEND_AFTER_CLOSE);
    FlawedTransport peer = network.get(to);
    if (peer == null) {
      refuseIf(flaw == Flaw.THROWS_AT_UNKNOWN_ADDRESSES);
      broken = flaw == Flaw.BREAKS_AT_UNKNOWN_ADDRESSES;
      return true;
    }
    if (broken || (flaw == Flaw.COMPARES_ADDRESSES_BY_IDENTITY && to != peer.address)) {
      return true;
    }
    if (peer.closed && flaw == Flaw.DELIVERS_AFTER_CLOSE) {
      peer.receiver.receive(message, address);
    }
    Packet packet = new Packet(message, flaw == Flaw.REPLIES_TO_ITSELF ? to : address);
    if (flaw == Flaw.DELIVERS_TO_EVERYONE) {
      network.values().forEach(other -> other.inbox.offer(packet));
      return true;
    }
    return flaw == Flaw.WAITS_FOR_ROOM ? peer.put(packet) : peer.inbox.offer(packet);
  }

  @Override
  public List<Address> resolve(String seed) {
    return List.of(Address.of(flaw == Flaw.RESOLVES_TO_ANOTHER_SPELLING ? "/" + seed : seed));
  }

  @Override
  public void close() {
    refuseIf(closed && flaw == Flaw.THROWS_AT_SECOND_CLOSE);
    closed = true;
    thread.interrupt();
  }

  private boolean put(Packet packet) {
    try {
      inbox.put(packet);
      return true;
    } catch (InterruptedException e) {
      return false;
    }
  }

  private void receive() {
    while (!closed) {
      try {
        Packet packet = inbox.take();
        if (!closed) {
          receiver.receive(unpack(packet.message()), packet.from());
        }
      } catch (InterruptedException | RuntimeException e) {
        if (flaw == Flaw.DIES_WITH_THE_RECEIVER) {
          return;
        }
      }
    }
  }

  private byte[] unpack(byte[] message) {
    if (flaw == Flaw.REUSES_ITS_BUFFER) {
      byte[] buffer = buffers.computeIfAbsent(message.length, byte[]::new);
      System.arraycopy(message, 0, buffer, 0, message.length);
      return buffer;
    }
    for (int i = 0; flaw == Flaw.MANGLES_HIGH_BYTES && i < message.length; i++) {
      message[i] &= 0x7f;
    }
    boolean cut = flaw == Flaw.CUTS_THE_LARGEST_MESSAGE && message.length == maxMessageBytes();
    return cut ? Arrays.copyOf(message, message.length - 1) : message;
  }

  private static void refuseIf(boolean condition) {
    if (condition) {
      throw new IllegalStateException("flawed on purpose");
    }
  }
}
