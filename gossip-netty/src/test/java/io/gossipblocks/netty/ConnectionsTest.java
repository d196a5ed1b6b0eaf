package io.gossipblocks.netty;

import static io.gossipblocks.netty.Sockets.ANY_PORT;
import static io.gossipblocks.netty.Sockets.GREETING;
import static io.gossipblocks.netty.Sockets.address;
import static io.gossipblocks.netty.Sockets.awaitHangUp;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gossipblocks.api.Address;
import io.gossipblocks.netty.Sockets.Started;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ConnectionsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @RegisterExtension final Sockets sockets = new Sockets();

  @Test
  void aConnectionIsAGreetingAndThenFrames() throws Exception {
    ServerSocket peer = sockets.listen();
    Started node = sockets.start();

    node.send(address(peer), "abc");
    node.send(address(peer), "de");

    assertThat(sockets.accept(peer).getInputStream().readNBytes(13))
        .containsExactly('G', 'B', 'T', '1', 0, 3, 'a', 'b', 'c', 0, 2, 'd', 'e');
  }

  @Test
  void messagesAreAnsweredWithAnEmptyFrameWhenThereIsNothingToSay() throws Exception {
    Socket caller = call(sockets.start(), "x");

    assertThat(caller.getInputStream().readNBytes(6)).containsExactly('G', 'B', 'T', '1', 0, 0);
  }

  @Test
  void aPeerThatFallsSilentIsDialledAfresh() throws Exception {
    ServerSocket peer = sockets.listen();
    Started node = sockets.start(TcpTransport.bind(ANY_PORT).timeout(Duration.ofMillis(500)));
    node.send(address(peer), "first");
    Socket first = sockets.accept(peer);
    first.getOutputStream().write(GREETING);

    // Steady sending rules out that the connection ends for being idle.
    await().atMost(PATIENCE).pollInterval(Duration.ofMillis(20)).until(() -> redials(node, peer));
    awaitHangUp(first);
  }

  @Test
  void anIdleConnectionIsClosed() throws Exception {
    Started node = sockets.start(TcpTransport.bind(ANY_PORT).timeout(Duration.ofMillis(100)));
    Socket caller = sockets.connect(node.address());

    caller.getOutputStream().write(GREETING);

    awaitHangUp(caller);
  }

  @Test
  void aFullPoolClosesItsLeastRecentlyUsedConnection() throws Exception {
    Started node = sockets.start(patient().maxConnections(2));
    ServerSocket busy = sockets.listen();
    Socket toBusy = answer(node, busy);
    Socket toQuiet = answer(node, sockets.listen());
    toBusy.getOutputStream().write(new byte[] {0, 1, 'y'});
    node.next();

    Started third = sockets.start();
    assertThat(node.send(third.address(), "third")).isTrue();

    assertThat(third.next().text()).isEqualTo("third");
    awaitHangUp(toQuiet);
    node.send(address(busy), "z");
    assertThat(toBusy.getInputStream().readNBytes(3)).containsExactly(0, 1, 'z');
  }

  @Test
  void aPoolFullOfUnfinishedCallsRefusesAnother() throws Exception {
    Started node = sockets.start(patient().maxConnections(2));

    assertThat(node.send(address(sockets.listen()), "x")).isTrue();
    assertThat(node.send(address(sockets.listen()), "x")).isTrue();
    assertThat(node.send(address(sockets.listen()), "x")).isFalse();
  }

  @Test
  void acceptedConnectionsAreBounded() throws Exception {
    Started node = sockets.start(patient().maxConnections(2));
    Socket oldest = call(node, "1");
    call(node, "2");
    call(node, "3");

    awaitHangUp(oldest);
  }

  @Test
  void callersWhoNeverGreetDisplaceOnlyEachOther() throws Exception {
    Started node = sockets.start(patient().maxConnections(1));
    Socket member = call(node, "1");

    Socket silent = sockets.connect(node.address());
    sockets.connect(node.address());

    awaitHangUp(silent);
    member.getOutputStream().write(new byte[] {0, 1, '2'});
    assertThat(node.next().text()).isEqualTo("2");
  }

  @Test
  void aCallerOfAnotherProtocolIsTurnedAway() throws Exception {
    Started node = sockets.start(patient());
    Socket probe = sockets.connect(node.address());

    probe.getOutputStream().write("GET / HTTP/1.1\r\n\r\n".getBytes(UTF_8));

    awaitHangUp(probe);
    assertThat(node.inbox()).isEmpty();
  }

  @Test
  void aStalledPeerFillsOnlyItsOwnQueueAndFreesItByHangingUp() throws Exception {
    Started node = sockets.start(patient().maxQueuedBytes(2 << 20));
    ServerSocket stalled = sockets.listen();
    Started healthy = sockets.start();

    // The kernel takes a few megabytes more than the queue.
    assertThat(fill(node, address(stalled))).isBetween(2 << 20, 32 << 20);
    assertThat(node.send(healthy.address(), "through")).isTrue();
    assertThat(healthy.next().text()).isEqualTo("through");

    stalled.close();
    await().atMost(PATIENCE).until(() -> fill(node, address(sockets.listen()), 1 << 20) >= 1 << 20);
  }

  @Test
  void aRestartedPeerIsReachedAgain() throws Exception {
    Started node = sockets.start();
    Started peer = sockets.start();
    node.send(peer.address(), "before");
    peer.next();
    peer.transport().close();
    node.send(peer.address(), "lost");

    Started again = sockets.start(TcpTransport.bind(peer.address().toString()));

    await()
        .atMost(PATIENCE)
        .until(() -> node.send(peer.address(), "x") && !again.inbox().isEmpty());
  }

  private static TcpTransport patient() {
    return TcpTransport.bind(ANY_PORT).timeout(Duration.ofHours(1));
  }

  private static int fill(Started node, Address to) {
    return fill(node, to, 64 << 20);
  }

  private static int fill(Started node, Address to, int most) {
    int bytes = 0;
    while (bytes < most && node.transport().send(to, new byte[0xffff])) {
      bytes += 0x10000;
    }
    return bytes;
  }

  private boolean redials(Started node, ServerSocket peer) throws IOException {
    node.send(address(peer), "again");
    peer.setSoTimeout(1);
    try {
      return sockets.accept(peer).isConnected();
    } catch (SocketTimeoutException notYet) {
      return false;
    }
  }

  /** Calls a node, and waits until it has heard one letter. */
  private Socket call(Started node, String letter) throws Exception {
    Socket caller = sockets.connect(node.address());
    caller.getOutputStream().write(("GBT1\0\1" + letter).getBytes(UTF_8));
    assertThat(node.next().text()).isEqualTo(letter);
    return caller;
  }

  /** Has a node dial a peer, and waits until they have exchanged a message. */
  private Socket answer(Started node, ServerSocket peer) throws Exception {
    node.send(address(peer), "x");
    Socket socket = sockets.accept(peer);
    assertThat(socket.getInputStream().readNBytes(7)).endsWith('x');
    socket.getOutputStream().write("GBT1\0\1y".getBytes(UTF_8));
    assertThat(node.next().replyTo()).isEqualTo(address(peer));
    return socket;
  }
}
