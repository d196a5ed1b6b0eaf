package io.gossipblocks.aggregation.internal.epoch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.aggregation.internal.epoch.Message.Bequest;
import io.gossipblocks.aggregation.internal.epoch.Message.OfChanges;
import io.gossipblocks.aggregation.internal.epoch.Message.OfWave;
import io.gossipblocks.aggregation.internal.epoch.Message.Offer;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.epoch.Message.Verdict;
import io.gossipblocks.aggregation.internal.mass.Changes;
import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Sums;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Abort;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Ask;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Round;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Signal;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Total;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Word;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.MalformedMessageException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ExtensionFormatTest {
  private static final Codec<Message> CODEC = MessageFormat.INSTANCE.asCodec();
  private static final Stamp STAMP = new Stamp(5, 0, false, false, Pace.DEFAULT, false);
  private static final Contributor NODE = Samples.node(7, 2, null);
  private static final String ONE = "3ff0000000000000";
  private static final String TWO = "4000000000000000";
  private static final String SEVEN = "0000000000000007";

  /** To release 0.1.0, a probe of epoch 5 with the id 0. */
  private static final String PROBE = "c0 05 00 00 08";

  private static void assertBytes(Message message, String hex) {
    assertThat(HexFormat.of().formatHex(CODEC.encode(message))).isEqualToIgnoringWhitespace(hex);
  }

  private static Message parse(String hex) {
    return CODEC.decode(HexFormat.of().parseHex(hex.replace(" ", "")));
  }

  @Test
  void whatIsUsualTakesOneFlagAndTheRestFollowsTheOldFields() {
    assertBytes(new Reply(STAMP, 9, null), "42 05 00 09");
    assertBytes(
        new Request(
            new Stamp(5, 0, false, false, Pace.of(1 << 21, 10), true), 9, Tally.first(NODE), 3),
        "c1 05 00 09 01" + SEVEN + ONE + "01  07 80808001 0a 03");
  }

  @Test
  void theBytesOfEachExtensionAreFixed() {
    Tally anew = new Changes(NODE, true).restarted(Tally.EMPTY, Query.LEADER, 300);
    String leader = "00 02 00 1b 09 00 00 00 80 ac02 01 0000000000000000" + SEVEN + "00 0161";
    assertBytes(new OfChanges(true, new Request(STAMP, 9, anew, 1)), PROBE + "80 09 01" + leader);
    assertBytes(new OfChanges(false, new Reply(STAMP, 9, null)), PROBE + "01 09");
    assertBytes(
        new OfChanges(false, new Reply(STAMP, 9, Delta.none(anew.layout()))),
        PROBE + "02 09" + leader);
    assertBytes(new Offer(STAMP, 9, List.of(Query.LEADER)), PROBE + "03 09 01 09 00 00 00");
    assertBytes(
        new Bequest(STAMP, 9, Tally.first(NODE), 2), PROBE + "04 09 02 01" + SEVEN + ONE + "01");
    assertBytes(new Verdict(STAMP, 9, true), PROBE + "05 09 01");
  }

  @Test
  void theBytesOfEachPartOfAWaveAreFixed() {
    Tally blank = Sums.blank(Samples.AVERAGE, null);
    String average = "00 02 02 0e 00 0178 00 01" + ONE + "00";
    String wave = "03" + SEVEN;
    Tally own = Sums.own(blank, Samples.source(7, 2, null), 7);
    assertBytes(
        new OfWave(STAMP, new Signal(new Round(7, 3), 7, Word.WAITING)),
        PROBE + "06 02" + wave + SEVEN);
    assertBytes(
        new OfWave(STAMP, new Abort(new Round(7, 3), 7, 4)), PROBE + "06 03" + wave + SEVEN + "04");
    assertBytes(
        new OfWave(STAMP, new Ask(3, 7, 100, blank)), PROBE + "06 04" + wave + "64" + average);
    assertBytes(
        new OfWave(STAMP, new Total(3, 7, own, true, true)),
        PROBE + "06 35" + wave + "01" + average + ONE + TWO);
  }

  @Property(tries = 10)
  void everyExtensionSurvivesTheWireAndKnowsItsSize(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Pace pace = Pace.of(random.nextLong(Pace.MIN_CYCLE, Pace.MAX_CYCLE), random.nextInt(5, 10_001));
    Stamp stamp = new Stamp(seed >>> 1, 7, true, true, pace, random.nextBoolean());
    Tally tally = Samples.mixed(random, 5, null);
    List<Message> messages = new ArrayList<>();
    messages.add(new Request(stamp, 1, tally, random.nextInt(1000)));
    messages.add(new Reply(stamp, 1, Delta.none(tally.layout())));
    messages.add(new Bequest(stamp, seed >>> 2, tally, 9));
    for (Query query : Samples.OF_EVERY_KIND) {
      Tally blank = Sums.blank(query, tally);
      Tally own = Sums.own(blank, Samples.source(seed, random.nextDouble(), null), seed);
      messages.add(new OfWave(stamp, new Ask(1, seed, 5, blank)));
      messages.add(new OfWave(stamp, new Total(1, seed, Sums.of(own, own), false, true)));
      messages.add(new OfChanges(true, new Request(stamp, 2, own, 0)));
    }

    for (Message message : messages) {
      byte[] bytes = CODEC.encode(message);
      assertThat(MessageFormat.INSTANCE.sizeOf(message)).isEqualTo(bytes.length);
      assertThat(CODEC.decode(bytes).stamp()).isEqualTo(stamp);
      assertThat(CODEC.encode(CODEC.decode(bytes))).isEqualTo(bytes);
    }
  }

  @Test
  void aLaterReleasesExtensionIsAProbeAndNonsenseIsRefused() {
    assertThat(parse(PROBE + "7f aabb")).isEqualTo(new Request(STAMP, 0, null));
    for (String broken :
        List.of(
            "c2 05 00 09 02 01 1e",
            PROBE + "04 09 00 01" + SEVEN + ONE + "01",
            PROBE + "03 09 01 01 0178 00 00",
            PROBE + "06 05 03" + SEVEN + "00 00 01",
            PROBE + "06 04 03" + SEVEN + "64 00 02 00 03 7f aabb")) {
      assertThatThrownBy(() -> parse(broken), broken).isInstanceOf(MalformedMessageException.class);
    }
  }
}
