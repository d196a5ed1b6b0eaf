package io.gossipblocks.api;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The skeleton of a gossip protocol: pick a partner, push state to it, pull state from it, or both,
 * and merge what arrives. A {@link Participant} supplies the three choices.
 *
 * <pre>{@code
 * PushPull<Long> gossip = PushPull.open(context, "highest", Codec.longs(), Mode.PUSH_PULL, highest);
 * context.every(context.timing().cycle(), gossip::exchange);
 * }</pre>
 *
 * <p>Nothing is sent twice, so merging must bear loss, repetition and reordering. For the protocol
 * thread only.
 *
 * @param <S> the type of the state that is exchanged
 */
public final class PushPull<S> {
  /** Which way state flows. */
  public enum Mode {
    /** From the initiator to its partner. */
    PUSH,
    /** From the partner to the initiator. */
    PULL,
    /** Both ways. */
    PUSH_PULL
  }

  /**
   * What makes one gossip protocol differ from another.
   *
   * @param <S> the type of the state that is exchanged
   */
  public interface Participant<S> {
    /** Picks this cycle's partner, or none. */
    Optional<Peer> choosePartner();

    /** Returns the state to send to a partner. An answer is made before the request is merged. */
    S offer(Peer partner);

    /** Takes in a partner's state. */
    void merge(Peer from, S state);
  }

  record Message<S>(boolean wantsAnswer, @Nullable S state) {}

  /** One byte of flags, and then the state if there is one. */
  record Format<S>(WireFormat<S> state) implements WireFormat<Message<S>> {
    private static final int WANTS_ANSWER = 1;
    private static final int HAS_STATE = 2;

    @Override
    public void write(WireWriter out, Message<S> message) {
      S value = message.state();
      out.writeByte((message.wantsAnswer() ? WANTS_ANSWER : 0) | (value != null ? HAS_STATE : 0));
      if (value != null) {
        state.write(out, value);
      }
    }

    @Override
    public Message<S> read(WireReader in) {
      int flags = in.readByte();
      return new Message<>(
          (flags & WANTS_ANSWER) != 0, (flags & HAS_STATE) != 0 ? state.read(in) : null);
    }
  }

  record Encoded<S>(Codec<S> codec) implements WireFormat<S> {
    @Override
    public void write(WireWriter out, S state) {
      out.writeBytes(codec.encode(state));
    }

    @Override
    public S read(WireReader in) {
      return codec.decode(in.readBytes(in.remaining()));
    }
  }

  private final Mode mode;
  private final Participant<S> participant;
  private @Nullable Channel<Message<S>> channel;

  private PushPull(Mode mode, Participant<S> participant) {
    this.mode = mode;
    this.participant = participant;
  }

  /** Opens the named channel for immutable state with a binary layout, and answers partners. */
  public static <S> PushPull<S> open(
      ProtocolContext context,
      String name,
      WireFormat<S> format,
      Mode mode,
      Participant<S> participant) {
    PushPull<S> gossip = new PushPull<>(mode, participant);
    gossip.channel = context.channel(name, new Format<>(format), gossip::onMessage);
    return gossip;
  }

  /** Opens the named channel for state that passes through a codec, and answers partners. */
  public static <S> PushPull<S> open(
      ProtocolContext context, String name, Codec<S> codec, Mode mode, Participant<S> participant) {
    PushPull<S> gossip = new PushPull<>(mode, participant);
    Codec<Message<S>> messages = new Format<>(new Encoded<>(codec)).asCodec();
    gossip.channel = context.channel(name, messages, gossip::onMessage);
    return gossip;
  }

  /** Starts one exchange, with the partner that the participant chooses. */
  public void exchange() {
    participant.choosePartner().ifPresent(this::exchangeWith);
  }

  /** Starts one exchange with this partner. */
  public void exchangeWith(Peer partner) {
    S state = mode == Mode.PULL ? null : participant.offer(partner);
    channel().send(partner, new Message<>(mode != Mode.PUSH, state));
  }

  private void onMessage(Peer from, Message<S> message) {
    if (message.wantsAnswer()) {
      channel().reply(new Message<>(false, participant.offer(from)));
    }
    S state = message.state();
    if (state != null) {
      participant.merge(from, state);
    }
  }

  private Channel<Message<S>> channel() {
    return Objects.requireNonNull(channel);
  }
}
