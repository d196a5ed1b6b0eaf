package io.gossipblocks.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gossipblocks.api.Health;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import javax.crypto.SecretKey;
import org.junit.jupiter.api.Test;

class StrangersTest extends RealNodes {
  private final byte[] key = Keyring.generateKey();
  private final Keyring keys = Keyring.of(key);

  private static long dropped(GossipNode node) {
    return node.counters().subMap("dropped.", "dropped/").values().stream().mapToLong(n -> n).sum();
  }

  private void assertTurnedAway(
      GossipNode.Builder member, GossipNode.Builder stranger, String counter, String reason) {
    GossipNode node = start(member);
    Chat inside = node.install(Chat::new);
    Chat outside = chat(stranger);
    eventually(
        () -> {
          outside.say(inside, "let me in");
          assertThat(node.counters().getOrDefault(counter, 0L)).isGreaterThan(1);
        });

    assertThat(inside.heard).isEmpty();
    assertThat(node.counters()).containsEntry("sent.datagrams", 0L);
    assertThat(node.health().status()).isEqualTo(Health.Status.ALONE);
    assertThat(logLinesWith(reason)).hasSize(1);
  }

  @Test
  void aWrongKeyChangesNothingAndIsLoggedOnce() {
    assertTurnedAway(
        on(network.transport()).keys(keys),
        GossipNode.builder().transport(network.transport()).keys(Keyring.of(Keyring.generateKey())),
        "dropped.wrong-key",
        "a key that this node does not have");
  }

  @Test
  void aMissingKeyOnEitherSideChangesNothingAndIsLoggedOnce() {
    assertTurnedAway(
        on(network.transport()).keys(keys),
        on(network.transport()),
        "dropped.unsealed",
        "not sealed");
    assertTurnedAway(
        on(network.transport()),
        GossipNode.builder().transport(network.transport()).keys(keys),
        "dropped.no-keys",
        "has no keys");
  }

  @Test
  void anotherClusterChangesNothingAndIsLoggedOnce() {
    assertTurnedAway(
        on(network.transport()).cluster("shop"),
        on(network.transport()).cluster("bank"),
        "dropped.other-cluster",
        "a cluster of another name");
  }

  @Test
  void replayedCutChangedAndRandomDatagramsAreDroppedAndCounted() {
    Tap sender = new Tap(network.transport());
    Tap receiver = new Tap(network.transport());
    GossipNode node = start(on(receiver).keys(keys));
    Chat b = node.install(Chat::new);
    chat(on(sender).keys(keys)).say(b, "a secret");
    eventually(() -> assertThat(b.heard).hasSize(1));
    byte[] genuine = sender.sent.get(sender.sent.size() - 1);

    receiver.inject(genuine);
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < genuine.length; i++) {
      receiver.inject(Arrays.copyOf(genuine, i));
      byte[] changed = genuine.clone();
      changed[i] ^= 1;
      receiver.inject(changed);
      random.nextBytes(changed);
      receiver.inject(changed);
    }

    eventually(() -> assertThat(dropped(node)).isEqualTo(1 + 3L * genuine.length));
    assertThat(node.counters()).containsEntry("dropped.replayed", 1L);
    assertThat(b.heard).hasSize(1);
    assertThat(new String(genuine, ISO_8859_1)).doesNotContain("secret");
    assertThat(logLinesWith("dropped a message")).hasSizeBetween(1, 6);
  }

  @Test
  void oldDatagramsEarnOnlyASmallChallengeAfterARestart() {
    Tap sender = new Tap(network.transport());
    GossipNode first = start(on(network.transport("b")).keys(keys).identity(7, 0));
    Chat before = first.install(Chat::new);
    chat(on(sender).keys(keys)).say(before, "pay ".repeat(200));
    eventually(() -> assertThat(before.heard).hasSize(1));
    first.close();
    List<byte[]> recorded = List.copyOf(sender.sent);

    // Even the same incarnation, which a careless application may give again.
    Tap receiver = new Tap(network.transport("b"));
    GossipNode second = start(on(receiver).keys(keys).identity(7, 0));
    Chat after = second.install(Chat::new);
    recorded.forEach(receiver::inject);

    eventually(() -> assertThat(receiver.sent).hasSameSizeAs(recorded));
    assertThat(receiver.sent).allMatch(challenge -> challenge.length < 100);
    assertThat(after.heard).isEmpty();
    assertThat(second.health().status()).isEqualTo(Health.Status.ALONE);
  }

  @Test
  void aKeyringRefusesWhatWouldCutTheNodeOff() {
    assertThatIllegalArgumentException().isThrownBy(() -> keys.remove(key));
    assertThatIllegalArgumentException().isThrownBy(() -> keys.use(Keyring.generateKey()));
    assertThatIllegalArgumentException().isThrownBy(() -> keys.replace(List.of()));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> keys.add(new byte[16]))
        .withMessageContainingAll("32", "16");
    assertThat(keys.keys()).map(SecretKey::getEncoded).containsExactly(key);
  }
}
