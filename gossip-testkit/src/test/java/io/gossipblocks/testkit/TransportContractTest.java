package io.gossipblocks.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import io.gossipblocks.testkit.FlawedTransport.Flaw;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransportContractTest {
  private final Map<Address, FlawedTransport> network = new ConcurrentHashMap<>();

  @Nested
  class WithoutAFlaw extends TransportContract {
    @Override
    protected Transport newTransport() {
      return new FlawedTransport(network, Flaw.NONE);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1, COMPARES_ADDRESSES_BY_IDENTITY, the first message did not arrive",
    "2, DELIVERS_TO_EVERYONE, not sent to this address",
    "2, MANGLES_HIGH_BYTES, did not arrive unchanged",
    "3, CUTS_THE_LARGEST_MESSAGE, a message of 1200 bytes did not arrive",
    "4, WAITS_FOR_ROOM, send blocked",
    "5, THROWS_AT_UNKNOWN_ADDRESSES, send to ? threw",
    "5, BREAKS_AT_UNKNOWN_ADDRESSES, a message after one to ? did not arrive",
    "6, REUSES_ITS_BUFFER, an array changed",
    "7, DIES_WITH_THE_RECEIVER, a message after the receiver threw did not arrive",
    "8, REPLIES_TO_ITSELF, a reply to queue-0 did not arrive",
    "9, RESOLVES_TO_ANOTHER_SPELLING, resolved to [/queue-0]",
    "10, THROWS_AT_SECOND_CLOSE, a second close threw",
    "10, THROWS_AT_SEND_AFTER_CLOSE, send after close threw",
    "10, DELIVERS_AFTER_CLOSE, a message arrived after close"
  })
  void eachFlawFailsItsRuleAndIsNamed(int rule, Flaw flaw, String complaint) {
    TransportContract contract =
        new TransportContract() {
          @Override
          protected Transport newTransport() {
            return new FlawedTransport(network, flaw);
          }

          @Override
          protected Duration patience() {
            return Duration.ofSeconds(1);
          }
        };
    Method test =
        Arrays.stream(TransportContract.class.getMethods())
            .filter(method -> method.getName().matches("rule" + rule + "\\D+"))
            .findFirst()
            .orElseThrow();

    assertThatThrownBy(() -> test.invoke(contract))
        .cause()
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining(complaint);
    Throwable atClose = catchThrowable(contract::closeTransports);
    assertThat(atClose != null).isEqualTo(flaw == Flaw.THROWS_AT_SECOND_CLOSE);
  }
}
