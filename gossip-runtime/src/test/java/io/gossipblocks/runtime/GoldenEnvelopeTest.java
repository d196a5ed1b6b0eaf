package io.gossipblocks.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;

/** Pins wire version 1. A release that fails here cannot talk to the ones before. */
class GoldenEnvelopeTest extends RealNodes {
  private static final String A = "0102030405060708" + "05" + "000a0000011f0a";
  private static final String B_ID = "0000000000000009" + "00";

  private final Tap fromA = new Tap(network.transport("10.0.0.1:7946"));
  private final Tap fromB = new Tap(network.transport("b"));
  private final Chat a = chat(on(fromA).cluster("shop").identity(0x0102030405060708L, 5));
  private final Chat b = chat(on(fromB).cluster("shop").identity(9, 0));

  private static String hex(Tap tap, int index) {
    return HexFormat.of().formatHex(tap.sent.get(index));
  }

  @Test
  void aMessageAndTheSignThatItWasHeard() {
    a.say(b, "hi");
    eventually(() -> assertThat(fromB.sent).isNotEmpty());

    assertThat(hex(fromA, 0))
        .isEqualTo("0105" + "1555c566" + A + B_ID + "051adf02" + "02" + "6869");
    assertThat(hex(fromB, 0)).isEqualTo("0106" + "1555c566" + B_ID + "0162" + "010203040506070805");
  }

  @Test
  void theLastPieceOfALargeMessageItsMarkAndTheirAnswers() {
    a.say(b, "x".repeat(2 * (a.channel.maxUnsplitBytes() - 20)) + "y".repeat(100));
    eventually(() -> assertThat(b.heard).isNotEmpty());

    String piece = "00000000" + "6c" + "0000" + "051adf02" + "0302" + "79".repeat(100);
    assertThat(hex(fromA, 2)).endsWith(piece + "00000000" + "020101");
    String answers = "00000000" + "020300" + "00000000" + "06" + "0201" + "00" + "8004" + "00";
    eventually(() -> assertThat(hex(fromB, fromB.sent.size() - 1)).endsWith(answers));
  }
}
