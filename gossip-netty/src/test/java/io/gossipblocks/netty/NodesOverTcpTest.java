package io.gossipblocks.netty;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Timing;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sampling.Topic;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NodesOverTcpTest {
  private final List<GossipNode> nodes = new ArrayList<>();
  private final List<PeerSampler> samplers = new ArrayList<>();

  @AfterEach
  void closeNodes() {
    nodes.forEach(GossipNode::halt);
  }

  @Test
  void aClusterLargerThanThePoolMeets() {
    join(10, 3, GossipNode.builder());

    assertThat(samplers).allSatisfy(peers -> assertThat(peers.ready()).succeedsWithin(60, SECONDS));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMillionBytesAreBroadcastAndTwiceThatIsRefused(boolean sealed) throws Exception {
    GossipNode.Builder builder = GossipNode.builder();
    join(3, 256, sealed ? builder.keys(Keyring.of(Keyring.generateKey())) : builder);
    BlockingQueue<byte[]> heard = new LinkedBlockingQueue<>();
    List<Topic<byte[]>> topics = new ArrayList<>();
    for (int i = 0; i < nodes.size(); i++) {
      topics.add(nodes.get(i).install(Broadcast.over(samplers.get(i))).topic("t", Codec.bytes()));
      topics.get(i).onMessage(message -> heard.add(message.payload()));
    }
    byte[] payload = new byte[1_000_000];
    new Random(1).nextBytes(payload);

    topics.get(0).publish(payload);

    for (int i = 0; i < nodes.size(); i++) {
      assertThat(heard.poll(60, SECONDS)).isEqualTo(payload);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> topics.get(0).publish(new byte[2_000_000]))
        .withMessageContaining("limit of 104");
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "localhost", "0.0.0.0"})
  void aFirstNodeWhoseSeedIsItselfUnderAnotherAddressFounds(String host) throws Exception {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      port = free.getLocalPort();
    }
    nodes.add(
        GossipNode.builder()
            .timing(Timing.local())
            .transport(TcpTransport.bind("127.0.0.1:" + port).advertise("127.0.0.2:0"))
            .seeds(host + ":" + port)
            .start());

    assertThat(nodes.get(0).install(Newscast.create()).ready()).succeedsWithin(60, SECONDS);
    assertThat(nodes.get(0).health().isHealthy()).isTrue();
  }

  private void join(int size, int maxConnections, GossipNode.Builder builder) {
    builder.timing(Timing.local());
    for (int i = 0; i < size; i++) {
      builder.transport(TcpTransport.bind("127.0.0.1:0").maxConnections(maxConnections));
      nodes.add(builder.start());
      samplers.add(nodes.get(i).install(Newscast.create()));
      builder.seeds(nodes.get(0).self().address().toString());
    }
    await()
        .atMost(Duration.ofSeconds(60))
        .until(() -> samplers.stream().allMatch(peers -> peers.view().size() == size - 1));
  }
}
