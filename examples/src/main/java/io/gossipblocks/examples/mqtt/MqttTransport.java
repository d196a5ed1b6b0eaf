package io.gossipblocks.examples.mqtt;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import org.eclipse.paho.client.mqttv3.IMqttMessageListener;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.slf4j.LoggerFactory;

/** A node's address is its name, and its inbox is the topic {@code gossip/NAME}. */
public final class MqttTransport implements Transport {
  private static final int REFUSED = 0x80;

  private final MqttClient client;
  private final long retryMillis;

  // A node that is only called never sends, so something else must notice a lost broker.
  private final ScheduledExecutorService keeper = Executors.newSingleThreadScheduledExecutor();

  // Publishing blocks and send must not, so a bounded queue and a thread stand between them.
  private final ThreadPoolExecutor outbox =
      new ThreadPoolExecutor(1, 1, 0, SECONDS, new ArrayBlockingQueue<>(1024));

  private Receiver receiver = (message, replyTo) -> {};
  private boolean subscribed;
  private boolean warned;

  public MqttTransport(String brokerUri, String name) throws MqttException {
    this(brokerUri, name, Duration.ofSeconds(10));
  }

  MqttTransport(String brokerUri, String name, Duration patience) throws MqttException {
    client = new MqttClient(brokerUri, name, new MemoryPersistence());
    client.setTimeToWait(patience.toMillis());
    retryMillis = patience.toMillis() / 10;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // It does not throw, and ends with its executor.
  public Address start(Receiver receiver) {
    this.receiver = receiver;
    // Moquette now and then drops a client that subscribes the moment that it has connected.
    for (int attempt = 1; ; attempt++) {
      try {
        connect();
        keeper.scheduleWithFixedDelay(this::reconnect, retryMillis, retryMillis, MILLISECONDS);
        return Address.of(client.getClientId());
      } catch (MqttException e) {
        if (attempt == 3) {
          close();
          throw new IllegalStateException("cannot subscribe at " + client.getServerURI(), e);
        }
        bestEffort(() -> Thread.sleep(100));
      }
    }
  }

  @Override
  public boolean send(Address to, byte[] message) {
    try {
      outbox.execute(() -> bestEffort(() -> client.publish("gossip/" + to, message, 0, false)));
      return true;
    } catch (RejectedExecutionException fullOrClosed) {
      return false;
    }
  }

  @Override
  public void close() {
    keeper.shutdownNow();
    outbox.shutdownNow();
    bestEffort(() -> keeper.awaitTermination(10, SECONDS));
    bestEffort(() -> outbox.awaitTermination(10, SECONDS));
    bestEffort(() -> client.disconnect(100));
    bestEffort(client::close);
  }

  /** Connects and subscribes, unless both hold. A connection alone leaves the node deaf. */
  private void connect() throws MqttException {
    if (!client.isConnected()) {
      subscribed = false;
      MqttConnectOptions options = new MqttConnectOptions();
      options.setKeepAliveInterval(10); // So that a broker that has vanished is noticed.
      client.connect(options);
    }
    if (!subscribed) {
      IMqttMessageListener inbox =
          (topic, message) -> bestEffort(() -> receiver.receive(message.getPayload(), null));
      IMqttToken answer = client.subscribeWithResponse("gossip/" + client.getClientId(), 0, inbox);
      if (answer.getGrantedQos()[0] == REFUSED) {
        throw new MqttException(MqttException.REASON_CODE_SUBSCRIBE_FAILED);
      }
      subscribed = true;
    }
  }

  private void reconnect() {
    try {
      connect();
      warned = false;
    } catch (MqttException | RuntimeException e) {
      if (!warned && !keeper.isShutdown()) {
        LoggerFactory.getLogger(MqttTransport.class)
            .warn(
                "Cannot subscribe at {}, and will keep trying: {}", client.getServerURI(), "" + e);
      }
      warned = true;
    }
  }

  private interface Step {
    void run() throws MqttException, InterruptedException;
  }

  /** A failure costs one message, which gossip bears. */
  private static void bestEffort(Step step) {
    try {
      step.run();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (MqttException | RuntimeException e) {
      LoggerFactory.getLogger(MqttTransport.class).debug("An MQTT call failed", e);
    }
  }
}
