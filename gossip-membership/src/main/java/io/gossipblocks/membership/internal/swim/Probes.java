package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.message.Accusation;
import io.gossipblocks.membership.internal.message.Message.Ack;
import io.gossipblocks.membership.internal.message.Message.Nack;
import io.gossipblocks.membership.internal.message.Message.Ping;
import io.gossipblocks.membership.internal.message.Message.PingRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * SWIM's probe: a ping, and if that is not answered, three rounds of another ping and three relayed
 * ones. At 20% loss they all fail for one live member in 7,000. A relay keeps no state, and says at
 * once that it was asked, which tells a prober whose target is silent from one that is cut off.
 */
final class Probes {
  private static final int ROUNDS = 3;
  private static final int RELAYS = 3;
  private static final int REMEMBERED_SENDERS = 4;

  enum Outcome {
    ANSWERED,
    /** The target is silent, and this node is healthy. */
    FAILED,
    /** The target is silent, but this node was late, cut off or out of room. */
    VOID
  }

  private final Local local;
  private final LocalHealth health;
  private final Map<Long, Probe> pending = new HashMap<>();

  /** When most members are dead, those who have just spoken are the only relays to be had. */
  private final List<Peer> lastSenders = new ArrayList<>();

  private long nextId;

  Probes(Local local, LocalHealth health) {
    this.local = local;
    this.health = health;
    this.nextId = local.context().random().nextInt(1 << 12);
  }

  void start(Peer target, @Nullable Accusation accusation, Consumer<Outcome> then) {
    Probe probe = new Probe(target, accusation, then);
    pending.put(probe.id, probe);
    probe.send();
  }

  void heardFrom(Peer sender) {
    if (!lastSenders.contains(sender)) {
      lastSenders.add(sender);
      if (lastSenders.size() > REMEMBERED_SENDERS) {
        lastSenders.remove(0);
      }
    }
  }

  void onPingRequest(Peer from, PingRequest request) {
    local.channel().reply(new Nack(request.id()));
    local.channel().send(request.target(), new Ping(request.id(), from, request.accusation()));
  }

  void onNack(Nack nack) {
    Probe probe = pending.get(nack.id());
    if (probe != null) {
      health.onAnswer();
      probe.wasNacked = true;
    }
  }

  void onAck(Ack ack) {
    Peer origin = ack.origin();
    if (origin != null) {
      local.channel().send(origin, new Ack(ack.id(), null, ack.own()));
      return;
    }
    Probe probe = pending.remove(ack.id());
    if (probe != null) {
      if (local.now() - probe.startedAt < probe.step) {
        local.context().peerStates().recordRoundTrip(probe.target, local.now() - probe.startedAt);
      }
      health.onAnswer();
      health.onSoundProbe();
      probe.then.accept(Outcome.ANSWERED);
    }
  }

  private List<Peer> relaysFor(Peer target, int count) {
    List<Peer> relays = local.list().randomAlive(count + 1);
    if (!lastSenders.isEmpty()) {
      Peer recent = lastSenders.get(local.context().random().nextInt(lastSenders.size()));
      MemberRecord record = local.list().get(recent.id());
      if (record != null && record.isAlive() && !relays.contains(recent)) {
        relays.add(0, recent);
      }
    }
    return relays.stream().filter(relay -> relay.id() != target.id()).limit(count).toList();
  }

  private final class Probe {
    final long id = nextId++;
    final long startedAt = local.now();
    final Peer target;
    final @Nullable Accusation accusation;
    final Consumer<Outcome> then;
    final long step;
    int round;
    boolean hasRelays;
    boolean wasNacked;
    boolean isVoid;

    Probe(Peer target, @Nullable Accusation accusation, Consumer<Outcome> then) {
      this.target = target;
      this.accusation = accusation;
      this.then = then;
      // One answer that has waited out a pause must not slow the next detection down much.
      long expected = local.context().timing().roundTrip().toNanos();
      long measured = local.context().peerStates().timeout(target).toNanos();
      this.step = Math.min(expected, Math.max(expected / 2, measured)) * health.multiplier();
    }

    void send() {
      isVoid |= !local.channel().send(target, new Ping(id, null, accusation));
      if (round > 0) {
        // Witnesses are several paths already, and must not fill a paused suspect's socket.
        for (Peer relay : relaysFor(target, accusation == null ? RELAYS : 1)) {
          hasRelays = true;
          isVoid |= !local.channel().send(relay, new PingRequest(id, target, accusation));
        }
      }
      // A relayed answer takes two round trips.
      long wait = round == ROUNDS ? 2 * step : step;
      long due = local.now() + wait;
      local.context().after(Duration.ofNanos(wait), () -> onTimeout(due));
    }

    private void onTimeout(long due) {
      if (!pending.containsKey(id)) {
        return;
      }
      isVoid |= local.now() - due > step;
      if (round++ < ROUNDS) {
        send();
        return;
      }
      pending.remove(id);
      local.count("probes-failed");
      boolean isSound = wasNacked || !hasRelays;
      if (!isVoid && isSound) {
        health.onSoundProbe();
      } else if (!isVoid) {
        health.onSilence();
      }
      then.accept(!isVoid && isSound && health.isHealthy() ? Outcome.FAILED : Outcome.VOID);
    }
  }
}
