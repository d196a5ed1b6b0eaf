package io.gossipblocks.membership.internal.message;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.RangeDescent;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.membership.internal.list.MemberList;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.list.Tags;
import io.gossipblocks.membership.internal.message.Message.Ack;
import io.gossipblocks.membership.internal.message.Message.Compare;
import io.gossipblocks.membership.internal.message.Message.Confirm;
import io.gossipblocks.membership.internal.message.Message.Digest;
import io.gossipblocks.membership.internal.message.Message.Fetch;
import io.gossipblocks.membership.internal.message.Message.Listing;
import io.gossipblocks.membership.internal.message.Message.Nack;
import io.gossipblocks.membership.internal.message.Message.News;
import io.gossipblocks.membership.internal.message.Message.Parts;
import io.gossipblocks.membership.internal.message.Message.Ping;
import io.gossipblocks.membership.internal.message.Message.PingRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A byte for the kind of message, and then its fields in order. */
public final class MessageFormat implements WireFormat<Message> {
  public static final MessageFormat INSTANCE = new MessageFormat();

  private static final List<MemberRecord.State> STATES = List.of(MemberRecord.State.values());
  private static final int STATE_MASK = 7;
  private static final int SHAKY = 8;
  private static final int WHOLE_TAGS = 16;
  private static final int CHANGED_TAGS = 32;

  private MessageFormat() {}

  @Override
  public void write(WireWriter out, Message message) {
    if (message instanceof Ping ping) {
      writeOrigin(out.writeByte(0).writeVarLong(ping.id()), ping.origin());
      writeAccusation(out, ping.accusation());
    } else if (message instanceof Ack ack) {
      writeOrigin(out.writeByte(1).writeVarLong(ack.id()), ack.origin());
      Notice own = ack.own();
      out.writeList(own == null ? List.<Notice>of() : List.of(own), MessageFormat::writeNotice);
    } else if (message instanceof PingRequest request) {
      out.writeByte(2).writeVarLong(request.id()).writePeer(request.target());
      writeAccusation(out, request.accusation());
    } else if (message instanceof Nack nack) {
      out.writeByte(3).writeVarLong(nack.id());
    } else if (message instanceof Confirm confirm) {
      out.writeByte(4).writeLong(confirm.member()).writeVarLong(confirm.revision());
    } else if (message instanceof News news) {
      out.writeByte(5).writeBoolean(news.isFresh());
      out.writeList(news.notices(), MessageFormat::writeNotice);
    } else if (message instanceof Digest digest) {
      out.writeByte(6).writeLong(digest.digest()).writeBoolean(digest.wantsReply());
    } else if (message instanceof Compare compare) {
      compare.span().write(out.writeByte(7).writeVarLong(compare.id()));
      out.writeLong(compare.digest());
    } else if (message instanceof Fetch fetch) {
      out.writeByte(8).writeVarLong(fetch.id()).writeLong(fetch.member());
    } else if (message instanceof Parts parts) {
      out.writeByte(9).writeVarLong(parts.id()).writeList(parts.digests(), WireWriter::writeLong);
    } else if (message instanceof Listing listing) {
      out.writeByte(10).writeVarLong(listing.id());
      out.writeList(listing.notices(), MessageFormat::writeNotice);
    }
  }

  @Override
  public Message read(WireReader in) {
    int kind = in.readByte();
    return switch (kind) {
      case 0 -> new Ping(in.readVarLong(), readOrigin(in), readAccusation(in));
      case 1 ->
          new Ack(
              in.readVarLong(),
              readOrigin(in),
              readNotices(in, 1).stream().findFirst().orElse(null));
      case 2 -> new PingRequest(in.readVarLong(), in.readPeer(), readAccusation(in));
      case 3 -> new Nack(in.readVarLong());
      case 4 -> new Confirm(in.readLong(), readRevision(in));
      case 5 -> {
        boolean isFresh = in.readBoolean();
        yield new News(readNotices(in, MemberList.MAX_MEMBERS), isFresh);
      }
      case 6 -> new Digest(in.readLong(), in.readBoolean());
      case 7 -> new Compare(in.readVarLong(), Span.read(in), in.readLong());
      case 8 -> new Fetch(in.readVarLong(), in.readLong());
      case 9 ->
          new Parts(in.readVarLong(), in.readList(RangeDescent.MAX_PARTS, WireReader::readLong));
      case 10 -> new Listing(in.readVarLong(), readNotices(in, Message.MAX_LISTED));
      default -> throw new MalformedMessageException("no message is of kind " + kind);
    };
  }

  public static int sizeOfNotice(Notice notice) {
    WireWriter counter = WireWriter.counting();
    writeNotice(counter, notice);
    return counter.size();
  }

  private static void writeNotice(WireWriter out, Notice notice) {
    MemberRecord record = notice.record();
    Tags tags = record.allTags();
    Tags.Changes changes = notice.changes();
    int form = tags.isKnown() ? WHOLE_TAGS : changes != null ? CHANGED_TAGS : 0;
    out.writeByte(STATES.indexOf(record.state()) | (record.isShaky() ? SHAKY : 0) | form);
    out.writePeer(record.peer()).writeVarLong(record.revision());
    out.writeSignedVarLong(record.revision() - record.since());
    if (record.state().isAway()) {
      out.writeVarLong(notice.remainingMillis());
    }
    if (tags.isKnown()) {
      tags.write(out);
    } else {
      out.writeLong(tags.hash());
      if (changes != null) {
        out.writeLong(changes.base()).writeList(changes.removed(), WireWriter::writeString);
        changes.set().write(out);
      }
    }
  }

  private static List<Notice> readNotices(WireReader in, int max) {
    return in.readList(max, MessageFormat::readNotice);
  }

  private static Notice readNotice(WireReader in) {
    int flags = in.readByte();
    if ((flags & STATE_MASK) >= STATES.size()) {
      throw new MalformedMessageException("no member is in state " + (flags & STATE_MASK));
    }
    MemberRecord.State state = STATES.get(flags & STATE_MASK);
    Peer peer = in.readPeer();
    long revision = readRevision(in);
    long since = checkRevision(revision - in.readSignedVarLong());
    long remaining = state.isAway() ? in.readVarLong() : 0;
    Tags tags = (flags & WHOLE_TAGS) != 0 ? Tags.read(in) : Tags.ofHash(in.readLong());
    Tags.Changes changes =
        (flags & (WHOLE_TAGS | CHANGED_TAGS)) != CHANGED_TAGS
            ? null
            : new Tags.Changes(
                in.readLong(),
                in.readList(Members.MAX_TAGS, each -> each.readString(Checks.MAX_NAME_BYTES)),
                Tags.read(in));
    return new Notice(
        new MemberRecord(peer, revision, state, (flags & SHAKY) != 0, since, tags),
        remaining,
        changes);
  }

  private static void writeOrigin(WireWriter out, @Nullable Peer origin) {
    out.writeBoolean(origin != null);
    if (origin != null) {
      out.writePeer(origin);
    }
  }

  private static @Nullable Peer readOrigin(WireReader in) {
    return in.readBoolean() ? in.readPeer() : null;
  }

  private static void writeAccusation(WireWriter out, @Nullable Accusation accusation) {
    if (accusation == null) {
      out.writeByte(0);
    } else {
      out.writeByte(accusation.hasFailed() ? 2 : 1).writeVarLong(accusation.revision());
    }
  }

  private static @Nullable Accusation readAccusation(WireReader in) {
    int kind = in.readVarInt(2);
    return kind == 0 ? null : new Accusation(readRevision(in), kind == 2);
  }

  private static long readRevision(WireReader in) {
    return checkRevision(in.readVarLong());
  }

  private static long checkRevision(long revision) {
    if (revision < 0 || revision > MemberRecord.MAX_REVISION) {
      throw new MalformedMessageException("a revision is out of range");
    }
    return revision;
  }
}
