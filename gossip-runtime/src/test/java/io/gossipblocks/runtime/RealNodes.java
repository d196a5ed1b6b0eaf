package io.gossipblocks.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.Timing;
import io.gossipblocks.api.Transport;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** Starts real nodes for a test, keeps their log, and closes them afterwards. */
@Timeout(120)
abstract class RealNodes {
  final InMemoryNetwork network = InMemoryNetwork.create();
  private final List<GossipNode> started = new ArrayList<>();
  private final ByteArrayOutputStream log = new ByteArrayOutputStream();
  private final PrintStream standardError = System.err;

  static GossipNode.Builder on(Transport transport) {
    Timing quick = Timing.local().cycle(Duration.ofMillis(20)).roundTrip(Duration.ofSeconds(2));
    return GossipNode.builder().transport(transport).timing(quick);
  }

  GossipNode start(GossipNode.Builder builder) {
    GossipNode node = builder.start();
    started.add(node);
    return node;
  }

  Chat chat(GossipNode.Builder builder) {
    return start(builder).install(Chat::new);
  }

  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(assertion);
  }

  List<String> logLinesWith(String text) {
    return log.toString(UTF_8).lines().filter(line -> line.contains(text)).toList();
  }

  @BeforeEach
  void captureLog() {
    System.setErr(new PrintStream(log, true, UTF_8));
  }

  @AfterEach
  void closeNodes() {
    started.forEach(GossipNode::halt);
    System.setErr(standardError);
  }
}
