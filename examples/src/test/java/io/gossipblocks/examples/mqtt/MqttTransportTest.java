package io.gossipblocks.examples.mqtt;

import io.gossipblocks.api.Transport;
import io.gossipblocks.testkit.TransportContract;
import java.util.UUID;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

class MqttTransportTest extends TransportContract {
  private static EmbeddedBroker broker;

  @BeforeAll
  static void startBroker() throws Exception {
    broker = new EmbeddedBroker();
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @Override
  protected Transport newTransport() throws MqttException {
    return new MqttTransport(broker.uri(), UUID.randomUUID().toString());
  }
}
