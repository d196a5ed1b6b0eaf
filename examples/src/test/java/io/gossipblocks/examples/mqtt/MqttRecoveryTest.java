package io.gossipblocks.examples.mqtt;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Against a broker that treats each subscription as it is told to. The node never sends. */
class MqttRecoveryTest {
  enum Answer {
    GRANT,
    REFUSE,
    IGNORE,
    HANG_UP
  }

  private static final int CONNECT = 1;
  private static final int SUBSCRIBE = 8;

  private final Queue<Answer> script = new ConcurrentLinkedQueue<>();
  private final Semaphore heard = new Semaphore(0);
  private ServerSocket server;
  private volatile Socket client;
  private MqttTransport transport;

  @BeforeEach
  void startBroker() throws Exception {
    server = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"));
    new Thread(this::serve).start();
    String uri = "tcp://127.0.0.1:" + server.getLocalPort();
    transport = new MqttTransport(uri, "n", Duration.ofSeconds(1));
  }

  @AfterEach
  void stop() throws IOException {
    transport.close();
    server.close();
  }

  @ParameterizedTest
  @EnumSource(names = {"REFUSE", "IGNORE", "HANG_UP"})
  void itHearsAfterAFailedSubscriptionAtTheStartAndAfterALostConnection(Answer failure)
      throws Exception {
    script.add(failure);
    transport.start((message, replyTo) -> heard.release());
    assertThat(heard.tryAcquire(30, SECONDS)).isTrue();

    script.add(failure);
    client.close();
    assertThat(heard.tryAcquire(30, SECONDS)).isTrue();
    assertThat(script).isEmpty();
  }

  @Test
  void aBrokerThatKeepsRefusingFailsTheStart() {
    script.addAll(List.of(Answer.REFUSE, Answer.REFUSE, Answer.REFUSE));

    assertThatIllegalStateException()
        .isThrownBy(() -> transport.start((message, replyTo) -> {}))
        .withMessageContaining("cannot subscribe");
  }

  private void serve() {
    while (!server.isClosed()) {
      try (Socket socket = server.accept()) {
        client = socket;
        talk(new DataInputStream(socket.getInputStream()), socket.getOutputStream());
      } catch (IOException ended) {
        // The next caller may come.
      }
    }
  }

  /** MQTT 3.1.1, with packets shorter than 128 bytes. */
  private void talk(DataInputStream in, OutputStream out) throws IOException {
    while (true) {
      int type = in.readUnsignedByte() >> 4;
      byte[] body = in.readNBytes(in.readUnsignedByte());
      if (type == CONNECT) {
        out.write(new byte[] {0x20, 2, 0, 0});
      } else if (type == SUBSCRIBE) {
        Answer answer = script.isEmpty() ? Answer.GRANT : script.remove();
        if (answer == Answer.HANG_UP) {
          return;
        }
        if (answer != Answer.IGNORE) {
          byte code = (byte) (answer == Answer.GRANT ? 0 : 0x80);
          out.write(new byte[] {(byte) 0x90, 3, body[0], body[1], code});
        }
        if (answer == Answer.GRANT) {
          out.write(new byte[] {0x30, 11, 0, 8, 'g', 'o', 's', 's', 'i', 'p', '/', 'n', 42});
        }
      }
    }
  }
}
