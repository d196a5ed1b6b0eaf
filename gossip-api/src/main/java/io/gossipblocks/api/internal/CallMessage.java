package io.gossipblocks.api.internal;

import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.List;

/**
 * What passes over a {@link CallChannel}. Nobody changes the arrays.
 *
 * @param <Q> the type of a question's body
 */
public sealed interface CallMessage<Q> {
  /**
   * A question, or a repeat of it.
   *
   * @param age in milliseconds since it was first sent; 0 the first time, and at least 1 after that
   */
  record Question<Q>(long id, Q body, long age) implements CallMessage<Q> {}

  /** The payload is the handler's answer, or else the UTF-8 of what went wrong. */
  record Answer<Q>(long id, Outcome outcome, byte[] payload) implements CallMessage<Q> {}

  /** The order is the wire's. */
  enum Outcome {
    ANSWERED,
    FAILED,
    OVERLOADED
  }

  /** A byte that is 0 for a question and otherwise an answer's outcome, then the other fields. */
  record Format<Q>(WireFormat<Q> body, boolean hasAge) implements WireFormat<CallMessage<Q>> {
    private static final List<Outcome> OUTCOMES = List.of(Outcome.values());

    @Override
    public void write(WireWriter out, CallMessage<Q> message) {
      if (message instanceof Question<Q> question) {
        body.write(out.writeByte(0).writeVarLong(question.id()), question.body());
        if (hasAge) {
          out.writeVarLong(question.age());
        }
      } else if (message instanceof Answer<Q> answer) {
        out.writeByte(1 + OUTCOMES.indexOf(answer.outcome())).writeVarLong(answer.id());
        out.writeBytes(answer.payload());
      }
    }

    @Override
    public CallMessage<Q> read(WireReader in) {
      int kind = in.readVarInt(OUTCOMES.size());
      long id = in.readVarLong();
      return kind == 0
          ? new Question<>(id, body.read(in), hasAge ? in.readVarLong() : 0)
          : new Answer<>(id, OUTCOMES.get(kind - 1), in.readBytes(in.remaining()));
    }
  }
}
