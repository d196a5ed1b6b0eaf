package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.RequestReply;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RequestReplyTest {
  private final Simulator sim = Simulator.builder().wireMode(true).tolerateExceptions().build();
  private final SimNode server = sim.addNode();
  private final List<String> handled = new ArrayList<>();

  private RequestReply<String, String> open(
      SimNode node, Function<ProtocolContext, RequestReply.Handler<String, String>> handler) {
    return node.install(
        context ->
            RequestReply.open(context, "rr", Codec.utf8(), Codec.utf8(), handler.apply(context)));
  }

  private RequestReply<String, String> client(SimNode node) {
    return open(node, context -> (from, request, reply) -> {});
  }

  private void assertFails(CompletableFuture<?> future, Reason reason, String text) {
    assertThatThrownBy(() -> sim.await(future))
        .cause()
        .hasMessageContaining(text)
        .extracting("reason")
        .isEqualTo(reason);
  }

  @Test
  void aLateReplyReachesAnUndialableAskerAndEachRequestRunsOnce() {
    open(
        server,
        context ->
            (from, request, reply) -> {
              handled.add(request);
              context.after(Duration.ofSeconds(2), () -> reply.send(request + "!"));
            });
    RequestReply<String, String> client = client(sim.newNode().undialable().start());
    sim.network().loss(0.2).duplication(0.3);
    List<String> requests = IntStream.range(0, 100).mapToObj(i -> "r" + i).toList();

    List<CompletableFuture<String>> replies =
        requests.stream().map(each -> client.ask(server.self(), each)).toList();

    assertThat(replies.stream().map(sim::await))
        .isEqualTo(requests.stream().map(each -> each + "!").toList());
    assertThat(handled).containsExactlyInAnyOrderElementsOf(requests);
  }

  @Test
  void whatGoesWrongAtTheServerReachesTheAsker() {
    open(
        server,
        context ->
            (from, request, reply) -> {
              switch (request) {
                case "throw" -> throw new IllegalStateException("broken");
                case "large" -> reply.send("x".repeat(70_000));
                default ->
                    context.offload(() -> "" + Integer.parseInt(request), reply::send, reply::fail);
              }
            });
    RequestReply<String, String> client = client(sim.addNode());

    assertThat(sim.await(client.ask(server.self(), "007"))).isEqualTo("7");
    assertFails(client.ask(server.self(), "seven"), Reason.FAILED, "NumberFormatException");
    assertFails(client.ask(server.self(), "throw"), Reason.FAILED, "broken");
    assertFails(client.ask(server.self(), "large"), Reason.FAILED, "above the limit");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> client.ask(server.self(), "x".repeat(client.maxPayloadBytes() + 1)));
  }

  @Test
  void theCallbackLearnsOfSilenceAtTheDeadline() {
    List<Object> log = new ArrayList<>();
    client(sim.addNode())
        .ask(
            server.self(),
            "anybody",
            log::add,
            failure -> log.add(failure.reason() + " " + sim.elapsed().toMillis()));
    sim.runCycles(30);

    assertThat(log).containsExactly("DEADLINE 10000");
  }

  @Test
  void requestsAndRepliesKeepTheirBytes() {
    List<String> heard = new ArrayList<>();
    Channel<byte[]> raw =
        server.install(
            context ->
                context.channel(
                    "rr",
                    Codec.bytes(),
                    (from, bytes) -> heard.add(HexFormat.of().formatHex(bytes))));
    SimNode other = sim.addNode();
    RequestReply<String, String> echo =
        open(other, context -> (from, request, reply) -> reply.send(request));
    sim.network().delay(Duration.ofMillis(1), Duration.ofMillis(1));

    echo.ask(server.self(), "a");
    raw.send(other.self(), HexFormat.of().parseHex("0007016200"));
    sim.run(Duration.ofMillis(300));

    assertThat(heard).containsExactly("0000016100", "01070162", "00000161fb01");
  }
}
