package io.gossipblocks.membership.internal.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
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
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MessageFormatTest {
  private static final Codec<Message> CODEC = MessageFormat.INSTANCE.asCodec();
  private static final Peer PEER = new Peer(1, 2, Address.of("10.0.0.1:80"));
  private static final String PEER_HEX = "000000000000000102000a0000010050";

  static Stream<Object[]> golden() {
    Tags tags = Tags.NONE.with(new TreeMap<>(Map.of("k", "v")), 3);
    MemberRecord failed = new MemberRecord(PEER, 5, MemberRecord.State.FAILED, true, 4, tags);
    MemberRecord alive =
        new MemberRecord(PEER, 5, MemberRecord.State.ALIVE, false, 5, Tags.ofHash(6));
    Tags.Changes changes = new Tags.Changes(7, List.of("r"), tags);
    return Stream.of(
        new Object[] {new Ping(9, PEER, new Accusation(5, true)), "000901" + PEER_HEX + "0205"},
        new Object[] {new Ack(9, null, null), "01090000"},
        new Object[] {new PingRequest(9, PEER, null), "0209" + PEER_HEX + "00"},
        new Object[] {new Nack(9), "0309"},
        new Object[] {new Confirm(1, 5), "04000000000000000105"},
        new Object[] {
          new News(List.of(new Notice(failed, 8, null)), true),
          "0501011a" + PEER_HEX + "05020801016b017603"
        },
        new Object[] {new Digest(1, true), "06000000000000000101"},
        new Object[] {
          new Compare(9, new Span(1, 2), 3), "0709000000000000000100000000000000020000000000000003"
        },
        new Object[] {new Fetch(9, 1), "08090000000000000001"},
        new Object[] {new Parts(9, List.of(1L)), "0909010000000000000001"},
        new Object[] {
          new Listing(9, List.of(new Notice(alive, 0, changes))),
          "0a090120" + PEER_HEX + "05000000000000000006000000000000000701017201016b017603"
        });
  }

  @ParameterizedTest
  @MethodSource("golden")
  void theBytesAreFixed(Message message, String hex) {
    assertThat(HexFormat.of().formatHex(CODEC.encode(message))).isEqualTo(hex);
    assertThat(CODEC.decode(HexFormat.of().parseHex(hex))).isEqualTo(message);
  }

  @Property(tries = 200)
  void anyNoticeComesBackAndItsChangesLeadToItsTags(@ForAll long seed) {
    Random random = new Random(seed);
    Tags base = Tags.NONE.with(anyTags(random), 0);
    Tags tags = base.with(anyTags(random), random.nextLong(MemberRecord.MAX_REVISION));
    MemberRecord record =
        new MemberRecord(
            new Peer(
                random.nextLong(), random.nextLong(Long.MAX_VALUE), Address.of("é".repeat(127))),
            random.nextLong(MemberRecord.MAX_REVISION),
            MemberRecord.State.values()[random.nextInt(5)],
            random.nextBoolean(),
            random.nextLong(MemberRecord.MAX_REVISION),
            tags);
    long remaining = record.state().isAway() ? random.nextLong(Long.MAX_VALUE) : 0;
    Notice changed =
        new Notice(record.withTags(Tags.ofHash(tags.hash())), remaining, tags.changesSince(base));
    News news = new News(List.of(new Notice(record, remaining, null), changed), true);

    News read = (News) CODEC.decode(CODEC.encode(news));

    assertThat(read).isEqualTo(news);
    assertThat(base.toward(tags.hash(), read.notices().get(1).changes()).toMap())
        .isEqualTo(tags.toMap());
    assertThat(CODEC.encode(new Listing(Long.MAX_VALUE, List.of(changed.withoutTags()))).length)
        .isLessThan(Notice.OVERHEAD);
  }

  private static SortedMap<String, String> anyTags(Random random) {
    SortedMap<String, String> tags = new TreeMap<>();
    random
        .ints(random.nextInt(6), 0, 6)
        .forEach(key -> tags.put("k" + key, "ü" + random.nextInt(2)));
    return tags;
  }
}
