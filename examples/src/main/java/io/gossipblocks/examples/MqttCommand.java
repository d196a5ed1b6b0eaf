package io.gossipblocks.examples;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Timing;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.mqtt.EmbeddedBroker;
import io.gossipblocks.examples.mqtt.MqttTransport;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sampling.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.eclipse.paho.client.mqttv3.MqttException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "mqtt",
    description = "Runs sealed nodes over a custom transport, through an embedded MQTT broker.",
    footer = "%nExample: examples/run mqtt --nodes 8")
final class MqttCommand implements Callable<Integer> {
  /** The transport carries 1,200 bytes at a time; the runtime does the splitting. */
  private static final String TEXT = "gossip ".repeat(3000);

  @Option(names = "--nodes", paramLabel = "N", description = "Nodes, from 2 to 64.")
  int size = 8;

  private final List<GossipNode> nodes = new ArrayList<>();

  @Override
  public Integer call() throws Exception {
    BadInput.requireRange("--nodes", size, 2, 64);
    try (EmbeddedBroker broker = new EmbeddedBroker()) {
      try {
        return broadcastThrough(broker.uri());
      } finally {
        nodes.forEach(GossipNode::close);
      }
    }
  }

  private int broadcastThrough(String broker) throws MqttException, InterruptedException {
    Keyring keys = Keyring.of(Keyring.generateKey());
    CountDownLatch joining = new CountDownLatch(size);
    CountDownLatch unheard = new CountDownLatch(size);
    List<Topic<String>> chats = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      GossipNode node =
          GossipNode.builder()
              .transport(new MqttTransport(broker, "node-" + i))
              .seeds("node-0")
              .keys(keys)
              .timing(Timing.local())
              .start();
      nodes.add(node);
      PeerSampler peers = node.install(Newscast.create());
      var unused = peers.ready().thenRun(joining::countDown);
      Topic<String> chat = node.install(Broadcast.over(peers)).topic("chat", Codec.utf8());
      chat.onMessage(
          message -> {
            if (message.payload().equals(TEXT)) {
              unheard.countDown();
            }
          });
      chats.add(chat);
    }

    boolean right = joining.await(60, SECONDS);
    if (right) {
      chats.get(size - 1).publish(TEXT).join();
      right = unheard.await(60, SECONDS);
    }
    new ResultTable("through " + broker, "reached", "exact")
        .row("nodes that joined", size - joining.getCount(), size)
        .row("nodes that heard " + TEXT.length() + " bytes", size - unheard.getCount(), size)
        .print();
    return right ? 0 : 1;
  }
}
