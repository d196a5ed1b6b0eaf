package io.gossipblocks.sampling.internal.messaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.internal.CallMessage;
import io.gossipblocks.api.internal.CallMessage.Answer;
import io.gossipblocks.api.internal.CallMessage.Outcome;
import io.gossipblocks.api.internal.CallMessage.Question;
import java.util.HexFormat;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LetterTest {
  private static final Codec<CallMessage<Letter>> CODEC =
      new CallMessage.Format<>(Letter.FORMAT, true).asCodec();

  private static String hex(CallMessage<Letter> message) {
    return HexFormat.ofDelimiter(" ").formatHex(CODEC.encode(message));
  }

  @Test
  void messagesKeepTheirBytes() {
    assertThat(hex(new Question<>(7, new Letter("a", true, new byte[] {9}), 0)))
        .isEqualTo("00 07 01 61 01 01 09 00");
    assertThat(hex(new Question<>(300, new Letter("a", false, new byte[0]), 251)))
        .isEqualTo("00 ac 02 01 61 00 00 fb 01");
    assertThat(hex(new Answer<>(7, Outcome.ANSWERED, new byte[] {9}))).isEqualTo("01 07 01 09");
    assertThat(hex(new Answer<>(7, Outcome.FAILED, new byte[] {'x'}))).isEqualTo("02 07 01 78");
    assertThat(hex(new Answer<>(7, Outcome.OVERLOADED, new byte[0]))).isEqualTo("03 07 00");
  }

  @Property(tries = 50)
  void questionsSurviveTheWire(
      @ForAll long number, @ForAll boolean wantsAnswer, @ForAll byte[] payload) {
    Question<Letter> question =
        new Question<>(number >>> 1, new Letter("dienst-ü", wantsAnswer, payload), number >>> 2);

    assertThat(CODEC.decode(CODEC.encode(question))).usingRecursiveComparison().isEqualTo(question);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0407", "00070161010109", "0007016101050900", "010705"})
  void malformedMessagesAreRefused(String hex) {
    assertThatThrownBy(() -> CODEC.decode(HexFormat.of().parseHex(hex)))
        .isInstanceOf(MalformedMessageException.class);
  }
}
