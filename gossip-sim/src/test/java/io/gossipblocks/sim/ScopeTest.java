package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScopeTest {
  private final Simulator sim = Simulator.builder().build();
  private final SimNode first = sim.addNode();
  private final SimNode second = sim.addNode();

  private static Object scope(SimNode node, String name) {
    return node.install(
        context -> {
          context.openScope(name, () -> false);
          return new Object();
        });
  }

  private static ProtocolContext on(SimNode node, Object base) {
    return node.install(
        context -> {
          context.dependsOn(base);
          return context;
        });
  }

  @Test
  void aChannelReachesOnlyItsOwnScopeHoweverFarAboveItIs() {
    List<String> heard = new ArrayList<>();
    for (String name : List.of("a", "b")) {
      on(second, scope(second, name)).channel("mail", Codec.utf8(), (from, m) -> heard.add(name));
    }
    Mailbox unscoped = Mailbox.on(second);

    on(first, on(first, scope(first, "b")))
        .channel("mail", Codec.utf8(), (from, m) -> {})
        .send(second.self(), "hello");
    sim.runCycles(1);

    assertThat(heard).containsExactly("b");
    assertThat(unscoped.received).isEmpty();
  }

  @Test
  void theScopeSaysWhetherToExpectPeers() {
    assertThat(Mailbox.on(second).context.expectsPeers()).isTrue();
    assertThat(on(second, scope(second, "a")).expectsPeers()).isFalse();
  }

  @Test
  void aScopeThatComesAfterAChannelIsRefused() {
    Object scope = scope(first, "a");
    assertThatThrownBy(() -> Mailbox.on(first).context.dependsOn(scope))
        .hasMessageContaining("before it opens a channel");
  }

  @Test
  void aSharedProtocolStartsOnceAtItsFirstMessageAndOutlivesThoseWhoAskedForIt() {
    List<byte[]> heard = new ArrayList<>();
    List<ProtocolContext> starts = new ArrayList<>();
    Protocol<Object> shared =
        context -> {
          starts.add(context);
          return context.channel("mail", Codec.bytes(), (from, message) -> heard.add(message));
        };
    ProtocolContext asker = second.install(context -> context);
    asker.sharedOnDemand("mail", shared);
    sim.await(second.uninstall(asker));
    assertThat(starts).isEmpty();

    Mailbox.on(first).channel.send(second.self(), new byte[] {7});
    sim.runCycles(1);
    second.install(context -> context.shared("mail", shared));

    assertThat(heard).containsExactly(new byte[] {7});
    assertThat(starts).hasSize(1);
  }
}
