package io.gossipblocks.store.internal.entry;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Span;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What a node knows of a span's history.
 *
 * @param origin drawn when the history began, with the store or after its holders were given up
 * @param generation rises each time that the history passes to other holders
 * @param holders the ids, in order, of the nodes that took the writes of this generation. This node
 *     has all that came before. None if it has passed the history on, and only knows how far it got
 * @param absorbed the ids of those holders that have left and given their entries to this node
 */
public record Custody(long origin, long generation, List<Long> holders, List<Long> absorbed) {
  /** The most pieces that one message names. */
  public static final int MAX_PIECES = 64;

  private static final int MAX_ABSORBED = 2 * DhtRouter.MAX_NODES;
  private static final long LAST_GENERATION = 1L << 62;

  public static Custody of(long origin, long generation, List<Long> holders) {
    return new Custody(origin, Math.min(generation, LAST_GENERATION), holders, List.of());
  }

  /** Returns whether the node has the history itself. */
  public boolean isCarried() {
    return !holders.isEmpty();
  }

  public Custody passedOn() {
    return of(origin, generation, List.of());
  }

  /** Returns what an heir that had {@code own} knows, once it has the entries of a leaver. */
  public Custody leftTo(@Nullable Custody own, long leaver) {
    boolean keepsOwn =
        own != null
            && (own.isCarried()
                ? own.generation >= generation
                : own.origin == origin && own.generation > generation);
    Custody base = own != null && keepsOwn ? own : this;
    Set<Long> gone = new TreeSet<>(absorbed);
    gone.add(leaver);
    gone.addAll(own != null ? own.absorbed : List.of());
    gone.removeIf(id -> !base.holders.contains(id) && !holders.contains(id));
    return new Custody(
        base.origin,
        base.generation,
        base.holders,
        base.isCarried() ? List.copyOf(gone) : List.of());
  }

  public void write(WireWriter out) {
    out.writeLong(origin).writeVarLong(generation);
    out.writeList(holders, WireWriter::writeLong).writeList(absorbed, WireWriter::writeLong);
  }

  public static Custody read(WireReader in) {
    return new Custody(
        in.readLong(),
        Math.min(in.readVarLong(), LAST_GENERATION),
        in.readList(DhtRouter.MAX_NODES, WireReader::readLong),
        in.readList(MAX_ABSORBED, WireReader::readLong));
  }

  public static void writePieces(WireWriter out, List<Piece<Custody>> pieces) {
    out.writeVarLong(pieces.size());
    for (Piece<Custody> piece : pieces) {
      piece.span().write(out);
      piece.value().write(out);
    }
  }

  public static List<Piece<Custody>> readPieces(WireReader in, int most) {
    return in.readList(most, each -> new Piece<>(Span.read(each), read(each)));
  }
}
