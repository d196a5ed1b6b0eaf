package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.sampling.Newscast;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The layout of an {@link Offer}. The top bit of the kind, and of each age, announces a story. */
final class SamplingFormat implements WireFormat<Offer> {
  static final SamplingFormat INSTANCE = new SamplingFormat();

  private static final List<Offer.Kind> KINDS = List.of(Offer.Kind.values());
  private static final int HAS_STORY = 0x80;

  private SamplingFormat() {}

  static int sizeOfEntry(Peer peer, @Nullable Story story) {
    return WireWriter.sizeOfPeer(peer) + Short.BYTES + sizeOfStory(story);
  }

  @Override
  public int sizeOf(Offer offer) {
    return 2 + sizeOfStory(offer.story()) + offer.entries().wireBytes();
  }

  @Override
  public void write(WireWriter out, Offer offer) {
    View entries = offer.entries();
    out.writeByte(KINDS.indexOf(offer.kind()) | flag(offer.story()));
    writeStory(out, offer.story());
    out.writeByte(entries.size());
    for (int i = 0; i < entries.size(); i++) {
      int age = offer.age(i);
      out.writePeer(entries.peer(i)).writeByte(age >> 8 | flag(entries.story(i))).writeByte(age);
      writeStory(out, entries.story(i));
    }
  }

  @Override
  public Offer read(WireReader in) {
    int head = in.readByte();
    int kind = head & ~HAS_STORY;
    if (kind >= KINDS.size()) {
      throw new MalformedMessageException("no sampling message is of kind " + kind);
    }
    Story story = readStory(in, head);
    return new Offer(KINDS.get(kind), readEntries(in), 0, story);
  }

  private static View readEntries(WireReader in) {
    int count = in.readByte();
    if (count > Math.min(Newscast.MAX_VIEW_SIZE, in.remaining())) {
      throw new MalformedMessageException("there is no room for " + count + " descriptors");
    }
    View.Builder entries = new View.Builder(count, 0);
    int previous = 0;
    while (!entries.isFull()) {
      Peer peer = in.readPeer();
      int head = in.readByte();
      int age = (head & ~HAS_STORY) << 8 | in.readByte();
      if (age < previous) {
        throw new MalformedMessageException("descriptors must come youngest first");
      }
      entries.add(peer, age, readStory(in, head));
      previous = age;
    }
    return entries.build();
  }

  private static int flag(@Nullable Story story) {
    return story == null ? 0 : HAS_STORY;
  }

  private static int sizeOfStory(@Nullable Story story) {
    if (story == null) {
      return 0;
    }
    int length = story.bytes().length;
    return WireWriter.sizeOfVarLong(story.version()) + WireWriter.sizeOfVarLong(length) + length;
  }

  private static void writeStory(WireWriter out, @Nullable Story story) {
    if (story != null) {
      out.writeVarLong(story.version()).writeBytes(story.bytes());
    }
  }

  private static @Nullable Story readStory(WireReader in, int head) {
    return (head & HAS_STORY) == 0
        ? null
        : new Story(in.readVarLong(), in.readBytes(Newscast.MAX_NEWS_BYTES));
  }
}
