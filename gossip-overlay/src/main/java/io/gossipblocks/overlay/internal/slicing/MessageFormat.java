package io.gossipblocks.overlay.internal.slicing;

import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.overlay.internal.slicing.Message.News;
import io.gossipblocks.overlay.internal.slicing.Message.Outcome;
import io.gossipblocks.overlay.internal.slicing.Message.Proposal;
import io.gossipblocks.overlay.internal.slicing.Message.Sighting;

/** The layout of the swapping messages. */
enum MessageFormat implements WireFormat<Message> {
  INSTANCE;

  private static final int ANSWER = 0;
  private static final int REQUEST = 1;
  private static final int PROPOSAL = 2;
  private static final int OUTCOME = 3;
  private static final int MAX_SIGHTINGS = 64;

  @Override
  public void write(WireWriter out, Message message) {
    if (message instanceof News news) {
      out.writeByte(news.wantsAnswer() ? REQUEST : ANSWER).writeVarLong(news.draw());
      out.writeDouble(news.value()).writeInt(news.number());
      out.writeList(news.others(), MessageFormat::writeSighting);
    } else if (message instanceof Proposal proposal) {
      out.writeByte(PROPOSAL).writeVarLong(proposal.id()).writeVarLong(proposal.draw());
      out.writeDouble(proposal.value()).writeInt(proposal.number());
    } else if (message instanceof Outcome outcome) {
      out.writeByte(OUTCOME).writeVarLong(outcome.id()).writeInt(outcome.number());
    }
  }

  @Override
  public Message read(WireReader in) {
    int kind = in.readVarInt(OUTCOME);
    return switch (kind) {
      case OUTCOME -> new Outcome(in.readVarLong(), readNumber(in));
      case PROPOSAL ->
          new Proposal(in.readVarLong(), in.readVarLong(), in.readFiniteDouble(), readNumber(in));
      default ->
          new News(
              kind == REQUEST,
              in.readVarLong(),
              in.readFiniteDouble(),
              readNumber(in),
              in.readList(MAX_SIGHTINGS, MessageFormat::readSighting));
    };
  }

  private static void writeSighting(WireWriter out, Sighting sighting) {
    out.writePeer(sighting.peer()).writeDouble(sighting.value());
    out.writeInt(sighting.number()).writeByte(sighting.age());
  }

  private static Sighting readSighting(WireReader in) {
    return new Sighting(in.readPeer(), in.readFiniteDouble(), readNumber(in), in.readByte());
  }

  private static int readNumber(WireReader in) {
    return in.readInt() & Integer.MAX_VALUE;
  }
}
