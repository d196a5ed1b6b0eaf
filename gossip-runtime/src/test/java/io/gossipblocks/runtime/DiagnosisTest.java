package io.gossipblocks.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Health;
import io.gossipblocks.api.Timing;
import java.time.Duration;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiagnosisTest extends RealNodes {
  private static final Pattern ADVICE = Pattern.compile("maxDatagramBytes\\((\\d+)\\)");
  private final Keyring keys = Keyring.of(Keyring.generateKey());

  private GossipNode.Builder sealedIf(boolean sealed, GossipNode.Builder builder) {
    return sealed ? builder.keys(keys) : builder;
  }

  private static UdpTransport udp() {
    return UdpTransport.bind("127.0.0.1:0");
  }

  private static void keepSaying(Chat from, Chat to, String text) {
    from.context.submit(
        () ->
            from.context.every(
                Duration.ofMillis(10), () -> from.channel.send(to.context.self(), text)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSmallMtuIsMeasuredAndTheAdviceWorks(boolean sealed) {
    Chat b = chat(sealedIf(sealed, on(udp())));
    Tap narrow = new Tap(udp());
    narrow.mtu = 1000;
    GossipNode node = start(sealedIf(sealed, on(narrow)));
    keepSaying(node.install(Chat::new), b, "x".repeat(1020));

    eventually(() -> assertThat(node.health().detail()).containsPattern(ADVICE));
    Matcher advice = ADVICE.matcher(node.health().detail());
    assertThat(advice.find()).isTrue();
    int limit = Integer.parseInt(advice.group(1));
    assertThat(limit).isBetween(512, 1000);
    eventually(() -> assertThat(logLinesWith("trouble.large-datagrams")).hasSize(1));

    Tap mended = new Tap(udp().maxDatagramBytes(limit));
    mended.mtu = 1000;
    chat(sealedIf(sealed, on(mended))).say(b, "y".repeat(20_000));
    eventually(() -> assertThat(b.heard).contains("y".repeat(20_000)));

    narrow.mtu = 1200;
    eventually(() -> assertThat(node.health().detail()).isEqualTo("peers answer"));
  }

  @Test
  void aLargeMessageThatIsGivenUpStartsTheSearch() {
    Chat b = chat(on(udp()));
    Tap narrow = new Tap(udp());
    narrow.mtu = 1000;
    GossipNode node = start(on(narrow));
    node.install(Chat::new).say(b, "x".repeat(2000));

    eventually(() -> assertThat(logLinesWith("gave up a message of 2000 bytes")).hasSize(1));
    eventually(() -> assertThat(node.health().detail()).containsPattern(ADVICE));
  }

  @Test
  void aDatagramLimitOutOfRangeIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> udp().maxDatagramBytes(511))
        .withMessageContaining("maxDatagramBytes");
    assertThatIllegalArgumentException().isThrownBy(() -> udp().maxDatagramBytes(1473));
    assertThat(udp().maxDatagramBytes(600).advertise("127.0.0.1:0").maxMessageBytes())
        .isEqualTo(600);
  }

  @Test
  void bothEndsLearnThatTheirCyclesDiffer() {
    GossipNode quick = start(on(network.transport()));
    GossipNode slow = start(on(network.transport()).timing(Timing.local()));
    keepSaying(quick.install(Chat::new), slow.install(Chat::new), "hello");

    eventually(
        () -> {
          assertThat(quick.health().detail()).contains("cycle of 100 ms, and this node of 20 ms");
          assertThat(slow.health().detail()).contains("cycle of 20 ms, and this node of 100 ms");
          assertThat(logLinesWith("trouble.other-cycle")).hasSize(2);
        });
  }

  @Test
  void aSoundNetworkRaisesNothing() {
    GossipNode a = start(on(udp()));
    GossipNode b = start(on(udp()).timing(Timing.local().cycle(Duration.ofMillis(30))));
    Chat listener = b.install(Chat::new);
    keepSaying(a.install(Chat::new), listener, "x".repeat(1100));

    eventually(() -> assertThat(listener.heard).hasSizeGreaterThan(120));
    assertThat(a.counters().keySet()).noneMatch(name -> name.startsWith("trouble."));
    assertThat(b.counters().keySet()).noneMatch(name -> name.startsWith("trouble."));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNodeThatAdvertisesADeadAddressSaysSoUntilItIsReached(boolean sealed) {
    Tap caller = new Tap(udp());
    Chat peer = chat(sealedIf(sealed, on(caller)));
    GossipNode moved =
        start(
            sealedIf(sealed, on(udp().advertise("127.0.0.2:0")).natTraversal(NatTraversal.off())));
    keepSaying(moved.install(Chat::new), peer, "hello");

    eventually(() -> assertThat(logLinesWith("nobody can dial this node")).hasSize(1));
    assertThat(moved.health().status()).isEqualTo(Health.Status.UNANSWERED);

    caller.routes = to -> Address.of(to.toString().replace(".2:", ".1:"));
    eventually(() -> assertThat(moved.health().status()).isEqualTo(Health.Status.CONNECTED));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nodesThatAdvertiseDeadAddressesWarnAndAreReachedThroughARelay(boolean sealed) {
    Timing quick = Timing.local().cycle(Duration.ofMillis(50));
    Chat relay = chat(sealedIf(sealed, on(udp().maxDatagramBytes(512)).timing(quick)));
    Supplier<GossipNode> mistyped =
        () -> start(sealedIf(sealed, on(udp().advertise("127.0.0.2:0")).timing(quick)));
    GossipNode node = mistyped.get();
    Chat from = node.install(Chat::new);
    Chat to = mistyped.get().install(Chat::new);
    keepSaying(from, relay, "hello");
    keepSaying(to, relay, "hello");
    eventually(() -> assertThat(logLinesWith("so it is reached through relays")).hasSize(2));

    keepSaying(from, to, "x".repeat(1000));
    eventually(
        () -> {
          assertThat(to.heard).contains("x".repeat(1000));
          assertThat(node.counters().get("nat.relayed-bytes")).isPositive();
          assertThat(node.counters().get("nat.punches-succeeded")).isPositive();
          assertThat(node.health().status()).isEqualTo(Health.Status.CONNECTED);
          assertThat(node.health().detail()).contains(relay.context.self().address().toString());
        });
  }
}
