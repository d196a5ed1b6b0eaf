package io.gossipblocks.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class WireTest {
  @Test
  void fieldsHaveTheirPinnedLayout() {
    WireWriter out = new WireWriter(0);
    out.writeVarLong(300).writeSignedVarLong(-2).writeInt(258).writeDouble(1).writeString("é");
    out.writePeer(new Peer(1, 2, Address.of("10.0.0.1:7946"))).writeAddress(Address.of("a"));

    assertThat(HexFormat.of().formatHex(out.toByteArray()))
        .isEqualTo(
            "ac02"
                + "03"
                + "00000102"
                + "3ff0000000000000"
                + "02c3a9"
                + "0000000000000001"
                + "02"
                + "000a0000011f0a"
                + "0161");
  }

  @Property
  void whatIsWrittenIsCountedAndRead(
      @ForAll long number, @ForAll byte[] bytes, @ForAll List<Integer> list) {
    long natural = number >>> 1;
    Peer peer = new Peer(number, natural, Address.of("nœud-" + number));
    Consumer<WireWriter> write =
        out ->
            out.writeVarLong(natural)
                .writeSignedVarLong(number)
                .writeBytes(bytes)
                .writeList(list, WireWriter::writeInt)
                .writePeer(peer);
    WireWriter out = new WireWriter();
    WireWriter counter = WireWriter.counting();
    write.accept(out);
    write.accept(counter);

    WireReader in = new WireReader(out.toByteArray());
    assertThat(in.remaining()).isEqualTo(counter.size());
    assertThat(in.readVarLong()).isEqualTo(natural);
    assertThat(in.readSignedVarLong()).isEqualTo(number);
    assertThat(in.readBytes(bytes.length)).isEqualTo(bytes);
    assertThat(in.readList(list.size(), WireReader::readInt)).isEqualTo(list);
    assertThat(in.remaining()).isEqualTo(WireWriter.sizeOfPeer(peer));
    assertThat(in.readPeer()).isEqualTo(peer);
  }

  @Property
  void standardCodecsGiveBackTheirValues(@ForAll long whole, @ForAll double real) {
    assertThat(Codec.longs().decode(Codec.longs().encode(whole))).isEqualTo(whole);
    assertThat(Codec.doubles().decode(Codec.doubles().encode(real))).isEqualTo(real);
    assertThat(Codec.utf8().decode(Codec.utf8().encode("ü" + whole))).isEqualTo("ü" + whole);
  }

  @Test
  void absurdFieldsAreRefusedBeforeAnythingIsAllocated() {
    assertMalformed("ffffffff07", in -> in.readBytes(Integer.MAX_VALUE));
    assertMalformed("ffffffff07", in -> in.readList(Integer.MAX_VALUE, WireReader::readLong));
    assertMalformed("ffffffffffffffffff01", WireReader::readVarLong);
    assertMalformed("ffffffffffffffffff7f", WireReader::readSignedVarLong);
    assertMalformed("03010203", in -> in.readBytes(2));
    assertMalformed("7ff8000000000000", WireReader::readFiniteDouble);
    assertMalformed("01ff", in -> in.readString(10));
    assertMalformed("010a", WireReader::readAddress);
  }

  private static void assertMalformed(String hex, Consumer<WireReader> read) {
    assertThatThrownBy(() -> read.accept(new WireReader(HexFormat.of().parseHex(hex))))
        .isInstanceOf(MalformedMessageException.class);
  }
}
