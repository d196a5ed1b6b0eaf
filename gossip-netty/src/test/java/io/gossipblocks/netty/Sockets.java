package io.gossipblocks.netty;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Transports and plain sockets on loopback, closed after each test. */
final class Sockets implements AfterEachCallback {
  static final String ANY_PORT = "127.0.0.1:0";
  static final byte[] GREETING = "GBT1".getBytes(UTF_8);
  private static final int PATIENCE_SECONDS = 60;

  record Arrival(String text, Address replyTo) {}

  record Started(TcpTransport transport, Address address, BlockingQueue<Arrival> inbox) {
    boolean send(Address to, String text) {
      return transport.send(to, text.getBytes(UTF_8));
    }

    Arrival next() throws InterruptedException {
      Arrival arrival = inbox.poll(PATIENCE_SECONDS, SECONDS);
      assertThat(arrival).as("a message at %s", address).isNotNull();
      return arrival;
    }
  }

  private final List<AutoCloseable> open = new ArrayList<>();

  Started start() {
    return start(TcpTransport.bind(ANY_PORT));
  }

  Started start(TcpTransport transport) {
    open.add(transport);
    BlockingQueue<Arrival> inbox = new LinkedBlockingQueue<>();
    Address address =
        transport.start(
            (bytes, replyTo) -> inbox.add(new Arrival(new String(bytes, UTF_8), replyTo)));
    return new Started(transport, address, inbox);
  }

  /** Returns a socket that takes connections, as the kernel does, and says nothing. */
  ServerSocket listen() throws IOException {
    ServerSocket server = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    server.setSoTimeout(PATIENCE_SECONDS * 1000);
    open.add(server);
    return server;
  }

  Socket accept(ServerSocket server) throws IOException {
    return keep(server.accept());
  }

  Socket connect(Address to) throws IOException {
    return keep(new Socket("127.0.0.1", port(to)));
  }

  static Address address(ServerSocket server) {
    return Address.of("127.0.0.1:" + server.getLocalPort());
  }

  static int port(Address address) {
    return Integer.parseInt(address.toString().replaceAll(".*:", ""));
  }

  /** Waits until the other end hangs up, or fails with a timeout. */
  static void awaitHangUp(Socket socket) throws IOException {
    try {
      socket.getInputStream().readAllBytes();
    } catch (SocketException e) {
      assertThat(e).hasMessageContaining("reset");
    }
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    for (int i = open.size() - 1; i >= 0; i--) {
      open.remove(i).close();
    }
  }

  private Socket keep(Socket socket) throws IOException {
    socket.setSoTimeout(PATIENCE_SECONDS * 1000);
    open.add(socket);
    return socket;
  }
}
