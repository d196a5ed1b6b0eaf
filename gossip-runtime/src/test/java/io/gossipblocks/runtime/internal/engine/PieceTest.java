package io.gossipblocks.runtime.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PieceTest {
  @Test
  void probeAndStatusHaveTheirPinnedLayout() {
    assertThat(
            List.of(
                new Piece.Probe(7), new Piece.Status(7, 3, 512, BitSet.valueOf(new byte[] {6}))))
        .map(piece -> HexFormat.of().formatHex(piece.toFrame().bytes()))
        .containsExactly("0107", "02070380040106");
  }

  @Property
  void piecesComeBack(
      @ForAll long bits, @ForAll @IntRange(max = 1000) int n, @ForAll byte[] bytes) {
    long transfer = bits >>> 1;
    for (Piece piece :
        List.of(
            new Piece.Data(transfer, (int) bits, n + 1, n, bytes),
            new Piece.Probe(transfer),
            new Piece.Status(transfer, n, 512, BitSet.valueOf(bytes)),
            new Piece.Done(transfer))) {
      assertThat(Piece.read(piece.toFrame().bytes(), 65_536))
          .usingRecursiveComparison()
          .isEqualTo(piece);
    }
  }
}
