package io.gossipblocks.aggregation.internal.epoch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.aggregation.internal.epoch.Message.Handover;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Kind;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.MalformedMessageException;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class MessageFormatTest {
  private static final Codec<Message> CODEC = MessageFormat.INSTANCE.asCodec();
  private static final Stamp STAMP = new Stamp(5, 256, true, false);
  private static final Contributor NODE = Samples.node(7, 2, null);
  private static final Tally TALLY = Samples.asking(NODE, List.of(Samples.AVERAGE));

  private static final String ONE = "3ff0000000000000";
  private static final String TWO = "4000000000000000";
  private static final String SEVEN = "0000000000000007";
  private static final String AVERAGE = "02 0e 00 0178 00 01" + ONE + "03";
  private static final String REQUEST =
      "11 05 8002 09 01" + SEVEN + ONE + "02" + AVERAGE + ONE + TWO;

  private static String hex(Message message) {
    return HexFormat.of().formatHex(CODEC.encode(message));
  }

  private static Message parse(String hex) {
    return CODEC.decode(HexFormat.of().parseHex(hex.replace(" ", "")));
  }

  @Test
  void theBytesOfEachMessageAreFixed() {
    Delta delta =
        TALLY.towards(Samples.asking(Samples.node(7, 6, null), List.of(Samples.AVERAGE)), 0.5);
    assertThat(hex(new Request(new Stamp(5, 0, false, true), 9, null))).isEqualTo("20050009");
    assertThat(hex(new Request(STAMP, 9, TALLY))).isEqualToIgnoringWhitespace(REQUEST);
    assertThat(hex(new Reply(STAMP, 9, null))).isEqualToIgnoringWhitespace("12 05 8002 09");
    assertThat(hex(new Reply(STAMP, 9, delta)))
        .isEqualToIgnoringWhitespace(
            "13 05 8002 09 01" + SEVEN + "00000000 02" + AVERAGE + "00000000 40000000");
    assertThat(hex(new Handover(STAMP, TALLY, delta)))
        .isEqualToIgnoringWhitespace(
            "14 05 8002 01"
                + SEVEN
                + ONE
                + "00000000 02"
                + AVERAGE
                + ONE
                + "00000000"
                + TWO
                + "40000000");
    assertThat(hex(new Request(STAMP, 9, TALLY.abridged())))
        .isEqualToIgnoringWhitespace(
            "11 05 8002 09 01" + SEVEN + ONE + "00 764902c4ebba8358 02" + ONE + TWO);
  }

  private static String column(Query query) {
    String all = hex(new Request(STAMP, 9, Samples.asking(NODE, List.of(query))));
    return all.substring(2 * 23);
  }

  @Test
  void theBytesOfEachFrameAreFixed() {
    String zero = "0".repeat(16);
    String point = TWO + SEVEN;
    assertThat(column(new Query(Kind.MOMENTS, "x", "", 2)))
        .isEqualToIgnoringWhitespace(
            "03 1e 03 0178 00 01" + TWO + "03" + SEVEN + TWO + ONE + zero + zero);
    assertThat(column(new Query(Kind.GROUPS, "zone", "x")))
        .isEqualToIgnoringWhitespace("02 0e 06 047a6f6e65 0178 00 03 01 027a33" + ONE + TWO);
    assertThat(column(new Query(Kind.HIGHEST, "x", "", 1)))
        .isEqualToIgnoringWhitespace("00 22 07 0178 00 01" + ONE + "03 01" + point + "00 0161");
    assertThat(column(new Query(Kind.RANKS, "x", "")))
        .isEqualToIgnoringWhitespace(
            "01 41 0b 0178 00 00 03 7fffffffffffffff 00 01" + point + point + "01" + point + ONE);
    assertThat(column(new Query(Kind.OWN_MAXIMA, "x", "g", 1)))
        .isEqualToIgnoringWhitespace("00 18 0d 0178 0167 01" + ONE + "03 01" + TWO);
  }

  @Property(tries = 15)
  void everyMessageSurvivesTheWireAndKnowsItsSize(
      @ForAll long seed, @ForAll @IntRange(max = 40) int others) {
    SplittableRandom random = new SplittableRandom(seed);
    Tally tally = Samples.mixed(random, others, Samples.mixed(random, others, null));
    Delta delta = tally.towards(TALLY, 0.5);
    Stamp stamp = new Stamp(seed >>> 1, others << 9, random.nextBoolean(), random.nextBoolean());
    for (Message message :
        List.of(
            new Request(stamp, seed >>> 9, tally),
            new Request(stamp, 1, tally.abridged()),
            new Reply(stamp, 2, delta),
            new Reply(stamp, 3, delta.abridged()),
            new Handover(stamp, tally, delta))) {
      byte[] bytes = CODEC.encode(message);
      assertThat(MessageFormat.INSTANCE.sizeOf(message)).isEqualTo(bytes.length);
      assertThat(CODEC.decode(bytes).stamp()).isEqualTo(stamp);
      assertThat(CODEC.encode(CODEC.decode(bytes))).isEqualTo(bytes);
    }
    Tally read = ((Request) parse(hex(new Request(stamp, 0, tally)))).tally();
    assertThat(tally.abridged().restored(read).numbers()).isEqualTo(read.numbers());
  }

  @Test
  void aQueryOfALaterVersionIsSkippedWithItsNumbers() {
    String withUnknown = REQUEST.replace("02" + AVERAGE, "03 01 03 7f aabb" + TWO + AVERAGE);
    assertThat(hex(parse(withUnknown))).isEqualToIgnoringWhitespace(REQUEST);
  }

  @Test
  void numbersThatAreNotFiniteAndBrokenTablesAreRefused() {
    for (String broken :
        List.of(
            REQUEST.replace(TWO, "7ff8000000000000"),
            REQUEST.replace(TWO, "fff0000000000000"),
            REQUEST.replace("02 0e", "01 0e"),
            REQUEST.replace("01" + ONE + "03", "01 4059000000000000 03"),
            "11 05 00 09 00 01",
            "11 05 00 09 02" + SEVEN + SEVEN + ONE + ONE + "01",
            "13 05 00 09 01" + SEVEN + "7ff00000 01")) {
      assertThatThrownBy(() -> parse(broken), broken).isInstanceOf(MalformedMessageException.class);
    }
  }
}
