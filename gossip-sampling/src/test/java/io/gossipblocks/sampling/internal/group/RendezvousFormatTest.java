package io.gossipblocks.sampling.internal.group;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import java.util.HexFormat;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RendezvousFormatTest {
  private static final Codec<Rendezvous.Call> CODEC = Rendezvous.FORMAT.asCodec();

  @Test
  void theBytesAreFixed() {
    Peer member = new Peer(1, 2, Address.of("10.0.0.1:80"));

    assertThat(HexFormat.of().formatHex(CODEC.encode(new Rendezvous.Call(7, member))))
        .isEqualTo("000000000000000701000000000000000102000a0000010050");
  }

  @Property(tries = 50)
  void anyCallComesBack(@ForAll long group, @ForAll long id, @ForAll boolean isAnswer) {
    Rendezvous.Call call =
        new Rendezvous.Call(group, isAnswer ? new Peer(id, 0, Address.of("host:1")) : null);

    assertThat(CODEC.decode(CODEC.encode(call))).isEqualTo(call);
  }
}
