package io.gossipblocks.runtime.internal.wire;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.engine.Drop;
import io.gossipblocks.runtime.internal.engine.Engine;
import io.gossipblocks.runtime.internal.engine.Overhead;
import io.gossipblocks.runtime.internal.wire.Sealer.ClusterKey;
import io.gossipblocks.runtime.internal.wire.Sealer.Salt;
import io.gossipblocks.runtime.internal.wire.Sealer.SenderKey;
import io.gossipblocks.runtime.internal.wire.Sessions.Session;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends and admits sealed datagrams.
 *
 * <pre>
 * header  prefix key-id:4 salt:16 counter:var
 * sealed  echoed-salt:8 echoed-counter:var handshake:var body
 * </pre>
 *
 * <p>A datagram counts only if it names this life of this node and echoes a counter of its. Any
 * other earns a challenge, which gives the sender both, and changes nothing here. So a sender that
 * has not heard from a peer lately holds its datagrams, and first sends an empty hello.
 */
final class SealedLink {
  private static final long NO_HANDSHAKE = 0;

  /** What a datagram proves to have seen of its recipient. */
  private record Echo(long salt, long counter) {}

  private final Engine engine;
  private final ProtocolContext context;
  private final int cluster;
  private final Sealer sealer;
  private final BiConsumer<Address, byte[]> network;
  private final Sessions sessions = new Sessions();
  private final Handshakes handshakes;
  private final RestoreWatch restoreWatch;

  SealedLink(Engine engine, int cluster, Sealer sealer, BiConsumer<Address, byte[]> network) {
    this.engine = engine;
    this.context = engine.context();
    this.cluster = cluster;
    this.sealer = sealer;
    this.network = network;
    this.handshakes = new Handshakes(engine, this::sayHello);
    this.restoreWatch = new RestoreWatch(context, sealer);
  }

  void send(Datagram datagram) {
    Peer recipient = datagram.recipient();
    Session session = recipient == null ? null : sessions.with(recipient, context.nanoTime());
    if (session != null) {
      send(datagram, session);
    } else {
      handshakes.hold(datagram);
    }
  }

  private void sayHello(Address to, long handshake) {
    transmit(new Datagram(context.self(), null, to), 0, null, new Echo(0, 0), handshake);
  }

  private void release(List<Datagram> held, Session session) {
    for (Datagram datagram : held) {
      if (datagram.isFor(session.peer)) {
        send(datagram, session);
      } else {
        engine.incidents().dropped(Drop.HANDSHAKE, datagram.address());
      }
    }
  }

  boolean isHoldingDatagrams() {
    return handshakes.isGreeting();
  }

  private void send(Datagram datagram, Session session) {
    Echo echo = new Echo(session.salt.high(), session.window.highest());
    transmit(datagram, datagram.flags(), session.peer, echo, NO_HANDSHAKE);
  }

  private void transmit(
      Datagram datagram, int flags, @Nullable Peer recipient, Echo echo, long handshake) {
    WireWriter text = new WireWriter(datagram.size() + Overhead.MAX_SEAL_BYTES);
    text.writeLong(echo.salt()).writeVarLong(echo.counter()).writeVarLong(handshake);
    Envelope.writeBody(text, datagram, recipient);
    WireWriter prefix = new WireWriter();
    Envelope.writePrefix(prefix, cluster, flags | Envelope.SEALED, recipient);
    restoreWatch.beforeSealing();
    network.accept(datagram.address(), sealer.seal(prefix, text.toByteArray()));
  }

  /** Takes a datagram whose prefix has been read, and returns why it is dropped, if it is. */
  @Nullable Drop receive(byte[] bytes, WireReader header, int flags, @Nullable Address source) {
    int keyId = header.readInt();
    Salt salt = Salt.read(header);
    long counter = header.readVarLong();
    long now = context.nanoTime();
    Session session = sessions.of(salt, now);
    Drop refusal = Drop.WRONG_KEY;
    for (ClusterKey candidate : sealer.clusterKeys()) {
      if (candidate.id() == keyId) {
        SenderKey key = Sealer.senderKey(candidate, salt, session == null ? null : session.key);
        byte[] text = sealer.open(key, counter, bytes, bytes.length - header.remaining());
        if (text != null) {
          return admit(new Opened(salt, counter, key, flags, new WireReader(text)), source, now);
        }
        refusal = Drop.FORGED;
      }
    }
    return refusal;
  }

  /** A datagram that some member has sealed, at some time. */
  private record Opened(Salt salt, long counter, SenderKey key, int flags, WireReader text) {}

  private @Nullable Drop admit(Opened opened, @Nullable Address source, long now) {
    Echo echo = new Echo(opened.text().readLong(), opened.text().readVarLong());
    long handshake = opened.text().readVarLong();
    Datagram datagram = Envelope.readBody(opened.text(), opened.flags(), context.self().address());
    Peer sender = datagram.sender();
    boolean isChallenge = (opened.flags() & Envelope.CHALLENGE) != 0;
    if (datagram.recipient() != null && echo.salt() == sealer.salt.high()) {
      restoreWatch.onEcho(echo.counter());
    }
    Session known = sessions.of(opened.salt(), now);
    if (datagram.recipient() == null
        || !datagram.isFor(context.self())
        || echo.salt() != sealer.salt.high()
        || !sessions.isLive(known, echo.counter())) {
      if (!isChallenge) {
        Address wayBack = source != null ? source : sender.address();
        Datagram challenge = new Datagram(context.self(), sender, wayBack);
        Echo proof = new Echo(opened.salt().high(), opened.counter());
        transmit(challenge, Envelope.CHALLENGE, sender, proof, handshake);
      }
      return datagram.recipient() == null ? null : Drop.CHALLENGED;
    }
    Session session = known != null ? known : sessions.open(opened.salt(), sender, opened.key());
    if (!sessions.admit(session, opened.counter(), echo.counter(), now)) {
      return Drop.REPLAYED;
    }
    session.key = opened.key();
    if (isChallenge) {
      release(handshakes.finish(handshake), session);
    } else {
      engine.receive(datagram, source);
    }
    return null;
  }
}
