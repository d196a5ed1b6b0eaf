package io.gossipblocks.examples.mqtt;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import org.eclipse.paho.client.mqttv3.IMqttMessageListener;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.slf4j.LoggerFactory;

/** A node's address is its name, and its inbox is the topic {@code gossip/NAME}. */
public final class MqttTransport implements Transport {
  private final MqttClient client;

  // Publishing blocks and send must not, so a bounded queue and a thread stand between them.
  private final ThreadPoolExecutor outbox =
      new ThreadPoolExecutor(1, 1, 0, SECONDS, new ArrayBlockingQueue<>(1024));

  private Receiver receiver = (message, replyTo) -> {};

  public MqttTransport(String brokerUri, String name) throws MqttException {
    client = new MqttClient(brokerUri, name, new MemoryPersistence());
    client.setTimeToWait(10_000);
  }

  @Override
  public Address start(Receiver receiver) {
    this.receiver = receiver;
    // Moquette now and then drops a client that subscribes the moment that it has connected.
    for (int attempt = 1; ; attempt++) {
      try {
        return Address.of(connect().getClientId());
      } catch (MqttException e) {
        if (attempt == 3) {
          throw new IllegalStateException("cannot subscribe at " + client.getServerURI(), e);
        }
        bestEffort(() -> Thread.sleep(100));
      }
    }
  }

  @Override
  public boolean send(Address to, byte[] message) {
    try {
      outbox.execute(() -> bestEffort(() -> connect().publish("gossip/" + to, message, 0, false)));
      return true;
    } catch (RejectedExecutionException fullOrClosed) {
      return false;
    }
  }

  @Override
  public void close() {
    outbox.shutdownNow();
    bestEffort(() -> outbox.awaitTermination(10, SECONDS));
    bestEffort(() -> client.disconnect(100));
    bestEffort(client::close);
  }

  /** Connects at the start, and again whenever the broker has been lost. */
  private MqttClient connect() throws MqttException {
    if (!client.isConnected()) {
      IMqttMessageListener inbox =
          (topic, message) -> bestEffort(() -> receiver.receive(message.getPayload(), null));
      client.connect();
      client.subscribe("gossip/" + client.getClientId(), 0, inbox);
    }
    return client;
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
