package io.gossipblocks.testkit;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.abort;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import io.gossipblocks.testkit.Endpoint.Arrival;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/**
 * A test for each numbered rule of {@link Transport}. Extend it in your tests:
 *
 * <pre>{@code
 * class MyTransportTest extends TransportContract {
 *   protected Transport newTransport() {
 *     return MyTransport.bind("127.0.0.1:0");
 *   }
 * }
 * }</pre>
 *
 * <p>The tests need a network that loses nothing while it is idle, such as loopback. Passing them
 * is evidence and not proof: they cannot see whether buffers are bounded or threads released, nor
 * whether {@link Transport#isProtected} tells the truth. Later releases may test more strictly.
 */
public abstract class TransportContract {
  private static final int SMALL = 100;
  private static final int FLOOD_MESSAGES = 30_000;
  private static final int FLOOD_BYTES = 32 << 20;

  private final List<Transport> made = new ArrayList<>();
  private final Random random = new Random(1);

  /** For subclasses. */
  protected TransportContract() {}

  /**
   * Returns a new transport that has not been started. Those made during one test must be able to
   * reach each other. The contract closes them.
   */
  protected abstract Transport newTransport() throws Exception;

  /** Returns how long to wait for what must happen: 30 s by default. Only failures take so long. */
  protected Duration patience() {
    return Duration.ofSeconds(30);
  }

  /** Rule 1: a started transport is reached by the text of its address. */
  @Test
  public void rule1StartedTransportIsReachable() throws Exception {
    Endpoint a = start();
    Endpoint b = start();
    a.deliver(Address.of(b.address.toString()), b, message(SMALL), "the first message");
    b.deliver(Address.of(a.address.toString()), a, message(SMALL), "the first message back");
  }

  /** Rule 2: messages arrive whole, unchanged and only at their address, in a burst too. */
  @Test
  public void rule2MessagesArriveWholeAndOnlyAtTheirAddress() throws Exception {
    Endpoint sender = start();
    List<Endpoint> receivers = List.of(start(), start());
    List<Set<ByteBuffer>> sent = List.of(new HashSet<>(), new HashSet<>());
    for (int i = 0; i < 200; i++) {
      Endpoint to = receivers.get(i % 2);
      byte[] message = message(16 + random.nextInt(496));
      sent.get(i % 2).add(ByteBuffer.wrap(message));
      if (i < 20) {
        sender.deliver(to, message, "a message on an idle network");
      } else if (i < 198) {
        sender.transport.send(to.address, message.clone());
      } else {
        sender.insist(to, message, "a message after a burst");
      }
    }
    for (int i = 0; i < 2; i++) {
      for (Arrival arrival : receivers.get(i).arrivals()) {
        assertTrue(
            sent.get(i).contains(ByteBuffer.wrap(arrival.content())),
            "a message arrived that was not sent to this address");
      }
    }
    assertTrue(sender.arrivals().isEmpty(), "the sender received a message of its own");
  }

  /** Rule 3: the stated limits are in range, and sizes at every likely boundary are carried. */
  @Test
  public void rule3EverySizeUpToTheLimitIsCarried() throws Exception {
    Endpoint a = start();
    Endpoint b = start();
    int limit = a.transport.maxMessageBytes();
    int assembled = a.transport.maxAssembledBytes();
    assertTrue(limit >= 512, "maxMessageBytes must be at least 512, but is " + limit);
    assertTrue(
        assembled > 0 && assembled <= 16 << 20,
        "maxAssembledBytes must be from 1 to 16 MiB, but is " + assembled);
    SortedSet<Integer> sizes = new TreeSet<>(List.of(limit - 1, limit));
    for (int power = 2; power > 0 && power < limit; power *= 2) {
      sizes.addAll(List.of(power - 1, power, power + 1));
    }
    for (int size : sizes) {
      a.deliver(b, message(size), "a message of " + size + " bytes");
    }
  }

  /** Rule 4: sending goes on, or is refused, while the other end takes nothing. */
  @Test
  public void rule4SendNeverBlocks() throws Exception {
    Endpoint a = start();
    Endpoint b = start();
    byte[] message = message(a.transport.maxMessageBytes());
    int count = Math.min(FLOOD_MESSAGES, 1 + FLOOD_BYTES / message.length);
    a.deliver(b, message(SMALL), "a message on an idle network");
    CompletableFuture<Boolean> thaw = new CompletableFuture<>();
    Executable flood =
        () -> {
          Thread sender = Thread.currentThread();
          b.afterArrival(
              () -> {
                // A transport may call the receiver from send, since real receivers are quick.
                if (!Thread.currentThread().equals(sender)) {
                  thaw.join();
                }
              });
          int sent = 0;
          while (sent < count && a.transport.send(b.address, message.clone())) {
            sent++;
          }
        };
    try {
      assertTimeoutPreemptively(patience(), flood, "send blocked while the peer took nothing");
    } finally {
      thaw.complete(true);
    }
    a.insist(b, message(SMALL), "a message after the peer had recovered");
  }

  /** Rule 5: a dead or meaningless address costs only the messages sent to it. */
  @Test
  public void rule5BadAddressCostsOnlyItsMessage() throws Exception {
    Endpoint a = start();
    Endpoint b = start();
    Endpoint dead = start();
    a.deliver(dead, message(SMALL), "a message on an idle network");
    dead.transport.close();
    List<Address> bad = new ArrayList<>(List.of(dead.address, dead.address, dead.address));
    for (String text : List.of("?", "not an address", "[:", "#/+/*", "é".repeat(127))) {
      bad.add(Address.of(text));
    }
    for (Address address : bad) {
      assertDoesNotThrow(
          () -> a.transport.send(address, message(SMALL)), "send to " + address + " threw");
      a.deliver(b, message(SMALL), "a message after one to " + address);
    }
  }

  /** Rule 6: an array that the receiver keeps is not used again. */
  @Test
  public void rule6ReceiverOwnsItsArray() throws Exception {
    Endpoint a = start();
    Endpoint b = start();
    for (int size : List.of(SMALL, a.transport.maxMessageBytes())) {
      for (int i = 0; i < 10; i++) {
        a.deliver(b, message(size), "a message on an idle network");
      }
    }
    for (Arrival arrival : b.arrivals()) {
      assertArrayEquals(
          arrival.content(), arrival.array(), "an array changed after the receiver was given it");
    }
  }

  /** Rule 7: messages still arrive after the receiver has thrown. */
  @Test
  public void rule7ThrowingReceiverCostsOneMessage() throws Exception {
    Endpoint a = start();
    Endpoint b = start();
    b.afterArrival(
        () -> {
          throw new IllegalStateException("thrown on purpose by the transport contract");
        });
    assertDoesNotThrow(
        () -> a.deliver(b, message(SMALL), "a message on an idle network"),
        "the receiver's exception reached the sender");
    for (int i = 0; i < 3; i++) {
      a.deliver(b, message(SMALL), "a message after the receiver threw");
    }
  }

  /** Rule 8: each reply address leads to its own sender. Skipped if the transport gives none. */
  @Test
  public void rule8ReplyAddressReachesTheSender() throws Exception {
    Endpoint server = start();
    List<Endpoint> clients = List.of(start(), start());
    List<Arrival> requests = new ArrayList<>();
    for (Endpoint client : clients) {
      requests.add(client.deliver(server, message(SMALL), "a message on an idle network"));
    }
    for (int i = 0; i < clients.size(); i++) {
      Address replyTo = requests.get(i).replyTo();
      if (replyTo == null) {
        abort("this transport gives no reply addresses");
      } else {
        server.deliver(replyTo, clients.get(i), message(SMALL), "a reply to " + replyTo);
      }
    }
  }

  /** Rule 9: an address serves as a seed. */
  @Test
  public void rule9AddressResolvesToItself() throws Exception {
    Endpoint a = start();
    Endpoint b = start();
    for (Address address : List.of(a.address, b.address)) {
      List<Address> resolved = a.transport.resolve(address.toString());
      assertTrue(resolved.contains(address), "the seed " + address + " resolved to " + resolved);
    }
  }

  /** Rule 10: closing is safe at any time, and ends deliveries. */
  @Test
  public void rule10CloseIsIdempotentAndFinal() throws Exception {
    assertDoesNotThrow(make()::close, "close before start threw");
    Endpoint a = start();
    Endpoint b = start();
    Endpoint closed = start();
    a.deliver(closed, message(SMALL), "a message on an idle network");
    assertTimeoutPreemptively(patience(), closed.transport::close, "close hung");
    assertDoesNotThrow(closed.transport::close, "a second close threw");
    assertDoesNotThrow(
        () -> closed.transport.send(b.address, message(SMALL)), "send after close threw");
    byte[] late = message(SMALL);
    a.transport.send(closed.address, late.clone());
    // These take the same way and start later, so by their end the late one has had its chance.
    for (int i = 0; i < 10; i++) {
      a.deliver(b, message(SMALL), "a message between the transports that are still open");
    }
    assertFalse(closed.await(late, Duration.ZERO).isPresent(), "a message arrived after close");
  }

  /** Closes every transport that the test made. JUnit calls it. */
  @AfterEach
  public final void closeTransports() {
    List<Transport> open = List.copyOf(made);
    made.clear();
    assertAll("close threw", open.stream().map(transport -> transport::close));
  }

  private Transport make() throws Exception {
    Transport transport = newTransport();
    made.add(transport);
    return transport;
  }

  private Endpoint start() throws Exception {
    return new Endpoint(make(), patience());
  }

  private byte[] message(int size) {
    byte[] message = new byte[size];
    random.nextBytes(message);
    return message;
  }
}
