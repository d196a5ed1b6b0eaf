package io.gossipblocks.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Health;
import io.gossipblocks.api.ProtocolContext;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JoiningTest extends RealNodes {
  @Test
  void aNameThatDoesNotResolveIsReportedOnceAndFollowedLater() {
    Tap tap = new Tap(network.transport());
    AtomicInteger tries = new AtomicInteger();
    tap.names =
        seed -> {
          tries.incrementAndGet();
          throw new IllegalStateException("no such host");
        };
    GossipNode node = start(on(tap).seeds("shop.internal"));
    ProtocolContext context = node.install(given -> given);
    eventually(() -> assertThat(tries).hasValueGreaterThan(5));
    assertThat(logLinesWith("shop.internal: no such host")).hasSize(1);
    assertThat(node.health())
        .extracting(Health::status, Health::detail)
        .containsExactly(Health.Status.JOINING, "no seed resolves yet");

    tap.names = seed -> List.of(Address.of("a"), node.self().address());
    eventually(() -> assertThat(context.seeds()).containsExactly(Address.of("a")));
    tap.names = seed -> List.of(Address.of("b"), Address.of("c"));
    eventually(() -> assertThat(context.seeds()).containsExactly(Address.of("b"), Address.of("c")));
  }

  @Test
  void aHangingNameHoldsUpNeitherGossipNorOtherSeeds() {
    Chat seed = chat(on(network.transport("seed")));
    CompletableFuture<List<Address>> never = new CompletableFuture<>();
    Tap tap = new Tap(network.transport());
    tap.names = name -> name.equals("hangs") ? never.join() : List.of(Address.of(name));
    Chat joiner = chat(on(tap).seeds("hangs", "seed"));
    joiner.context.submit(
        () -> joiner.context.every(Duration.ofMillis(20), () -> joiner.tellSeeds("hello")));

    eventually(() -> assertThat(seed.heard).contains("hello"));
    never.complete(List.of());
  }

  @Test
  void aSeedThatIsDownIsReportedOnce() {
    GossipNode node = start(on(network.transport()).seeds("down"));
    Chat chat = node.install(Chat::new);
    node.install(context -> context.every(Duration.ofMillis(5), () -> chat.tellSeeds("hello")));

    eventually(() -> assertThat(node.counters().get("channel.chat.sent")).isGreaterThan(100));
    assertThat(node.health().status()).isEqualTo(Health.Status.UNANSWERED);
    assertThat(logLinesWith("peers do not answer")).hasSize(1);
  }

  @Test
  void aNodeThatIsItsOwnOnlySeedFoundsTheCluster() {
    Chat founder = chat(on(network.transport("me")).seeds("me"));

    eventually(() -> assertThat(founder.context.expectsPeers()).isFalse());
  }

  @Test
  void aSeedThatIsAnotherNameOfTheNodeIsRecognised() {
    Tap tap = new Tap(UdpTransport.bind("127.0.0.1:0").advertise("127.0.0.2:0"));
    tap.names = seed -> List.of();
    Chat chat = chat(on(tap).seeds("me"));
    String bound = chat.context.self().address().toString().replace(".2:", ".1:");
    tap.names = seed -> List.of(Address.of(bound));

    eventually(
        () -> {
          chat.tellSeeds("anybody?");
          assertThat(chat.context.expectsPeers()).isFalse();
        });
    assertThat(chat.heard).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAliasIsRecognisedThoughDatagramsComeFromElsewhere(boolean sealed) {
    Tap tap = new Tap(network.transport("me"));
    tap.routes = to -> to.equals(Address.of("alias")) ? Address.of("me") : to;
    GossipNode.Builder builder = on(tap).seeds("alias");
    GossipNode node = start(sealed ? builder.keys(Keyring.of(Keyring.generateKey())) : builder);
    Chat chat = node.install(Chat::new);
    chat.tellSeeds("anybody?");

    eventually(() -> assertThat(node.health().status()).isEqualTo(Health.Status.ALONE));
    assertThat(chat.context.expectsPeers()).isFalse();
  }

  @Test
  void anAliasThatLaterLeadsToAnotherNodeIsASeedAgain() {
    start(on(network.transport("other")));
    Tap tap = new Tap(network.transport("me"));
    tap.routes = to -> Address.of("me");
    Chat chat = chat(on(tap).seeds("balancer"));
    chat.tellSeeds("anybody?");
    eventually(() -> assertThat(chat.context.seeds()).isEmpty());

    tap.routes = to -> Address.of("other");
    eventually(() -> assertThat(chat.context.seeds()).containsExactly(Address.of("balancer")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0", "[::1]", "localhost"})
  void aSeedOnThisMachineThatNoOtherMemberCanHaveIsTheNode(String host) {
    UdpTransport transport = UdpTransport.bind("127.0.0.1:0");
    Address self = start(on(transport)).self().address();
    String port = self.toString().substring("127.0.0.1".length());

    assertThat(transport.resolve(host + port)).containsExactly(self);
    assertThat(transport.resolve("127.0.0.2" + port))
        .containsExactly(Address.of("127.0.0.2" + port));
    assertThat(transport.resolve("127.0.0.1:1")).containsExactly(Address.of("127.0.0.1:1"));
  }

  @Test
  void aSeedOfTheOtherIpVersionIsIgnoredWithAWarning() throws Exception {
    String own;
    try (DatagramSocket free = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"))) {
      own = "127.0.0.1:" + free.getLocalPort();
    }
    GossipNode founder = start(on(UdpTransport.bind(own)).seeds(own, "[::1]:1"));
    GossipNode joiner = start(on(UdpTransport.bind("127.0.0.1:0")).seeds("[::1]:1"));

    eventually(() -> assertThat(founder.health().status()).isEqualTo(Health.Status.ALONE));
    eventually(() -> assertThat(logLinesWith("ignores the seed [::1]:1")).hasSize(2));
    assertThat(joiner.health().status()).isEqualTo(Health.Status.JOINING);
  }

  @Test
  void aNodeWhoseNameHasDroppedAllOthersIsAlone() {
    GossipNode old = start(on(network.transport("old")));
    Tap tap = new Tap(network.transport("new"));
    tap.names = seed -> List.of(Address.of("old"), Address.of("new"));
    GossipNode node = start(on(tap).seeds("pods"));
    Chat chat = node.install(Chat::new);
    node.install(c -> c.every(Duration.ofMillis(10), () -> chat.channel.send(old.self(), "hi")));
    eventually(() -> assertThat(node.health().status()).isEqualTo(Health.Status.CONNECTED));
    old.halt();
    eventually(() -> assertThat(node.health().status()).isEqualTo(Health.Status.UNANSWERED));

    tap.names = seed -> List.of(Address.of("new"));
    eventually(() -> assertThat(node.health().detail()).isEqualTo("its peers have left"));
    assertThat(node.health().isHealthy()).isTrue();
  }

  @Test
  void peersLearnTheAdvertisedAddressAndNotTheBoundOne() {
    CompletableFuture<Address> learnt = new CompletableFuture<>();
    GossipNode seed = start(on(UdpTransport.bind("127.0.0.1:0")));
    seed.install(
        context ->
            context.channel("chat", Codec.utf8(), (from, text) -> learnt.complete(from.address())));
    chat(on(UdpTransport.bind("127.0.0.1:0").advertise("127.0.0.2:0"))
            .seeds(seed.self().address().toString()))
        .tellSeeds("hello");

    assertThat(learnt.join().toString()).startsWith("127.0.0.2:").doesNotEndWith(":0");
  }

  @Test
  void aLargeMessageCrossesUdp() {
    Keyring keys = Keyring.of(Keyring.generateKey());
    Chat a = chat(on(UdpTransport.bind("127.0.0.1:0")).keys(keys));
    Chat b = chat(on(UdpTransport.bind("127.0.0.1:0")).keys(keys).eventLoop(EventLoop.create("b")));
    a.say(b, "x".repeat(65_536));

    eventually(() -> assertThat(b.heard).containsExactly("x".repeat(65_536)));
  }

  @Test
  void aStartThatCannotWorkSaysWhy() {
    String taken = start(on(UdpTransport.bind("127.0.0.1:0"))).self().address().toString();

    assertThatThrownBy(() -> on(UdpTransport.bind(taken)).start())
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining(taken);
    assertThatIllegalStateException()
        .isThrownBy(() -> on(UdpTransport.bind("0.0.0.0:0")).start())
        .withMessageContainingAll("0.0.0.0", "keys", "insecure");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> on(UdpTransport.bind("127.0.0.1:0")).seeds("no-port").start())
        .withMessageContainingAll("HOST:PORT", "no-port");
    assertThatIllegalStateException()
        .isThrownBy(() -> GossipNode.builder().start())
        .withMessageContaining("transport");
  }
}
