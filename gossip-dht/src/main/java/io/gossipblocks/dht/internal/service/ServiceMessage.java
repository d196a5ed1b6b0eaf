package io.gossipblocks.dht.internal.service;

import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Checks;
import java.util.List;

/** What passes between an application and a key's owner. Nobody changes the arrays. */
@SuppressWarnings("ArrayRecordComponent") // Payloads are opaque, and never compared.
public sealed interface ServiceMessage {
  /** More than the fields around a payload can take. */
  int OVERHEAD = 32 + Checks.MAX_NAME_BYTES;

  WireFormat<ServiceMessage> FORMAT = new Format();

  record Question(long id, long key, String service, byte[] payload) implements ServiceMessage {}

  /** The payload is the handler's answer, or else the UTF-8 of what went wrong. */
  record Answer(long id, Outcome outcome, byte[] payload) implements ServiceMessage {}

  enum Outcome {
    ANSWERED,
    FAILED,
    OVERLOADED
  }

  /** A byte that is 0 for a question and otherwise an answer's outcome, then the other fields. */
  final class Format implements WireFormat<ServiceMessage> {
    private static final List<Outcome> OUTCOMES =
        List.of(Outcome.ANSWERED, Outcome.FAILED, Outcome.OVERLOADED);

    @Override
    public void write(WireWriter out, ServiceMessage message) {
      if (message instanceof Question question) {
        out.writeByte(0).writeVarLong(question.id()).writeLong(question.key());
        out.writeString(question.service()).writeBytes(question.payload());
      } else if (message instanceof Answer answer) {
        out.writeByte(1 + OUTCOMES.indexOf(answer.outcome())).writeVarLong(answer.id());
        out.writeBytes(answer.payload());
      }
    }

    @Override
    public ServiceMessage read(WireReader in) {
      int kind = in.readVarInt(OUTCOMES.size());
      long id = in.readVarLong();
      return kind == 0
          ? new Question(id, in.readLong(), in.readString(Checks.MAX_NAME_BYTES), payload(in))
          : new Answer(id, OUTCOMES.get(kind - 1), payload(in));
    }

    private static byte[] payload(WireReader in) {
      return in.readBytes(in.remaining());
    }
  }
}
