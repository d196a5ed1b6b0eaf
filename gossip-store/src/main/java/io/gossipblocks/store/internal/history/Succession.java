package io.gossipblocks.store.internal.history;

import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.entry.Custody;
import io.gossipblocks.store.internal.entry.Piece;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Decides, from what a span's past and present holders have said, whether its history is whole. */
final class Succession {
  /**
   * What one node has said of a span.
   *
   * @param pulled whether this node has all the entries that it had then
   * @param isFinal whether it will take no more writes that the present holders do not see
   */
  record Word(long id, boolean pulled, boolean isFinal, List<Piece<Custody>> pieces) {}

  /**
   * The finding on some positions.
   *
   * @param latest the latest custody that is carried, or null if none has been found
   * @param highest the highest generation that anybody has heard of
   * @param unheard the ids of the latest holders whose entries are lacking
   * @param isWithinReach whether a node that carries the history has answered, but is yet to be
   *     pulled
   */
  record Verdict(
      boolean isWhole,
      @Nullable Custody latest,
      long highest,
      List<Long> unheard,
      boolean isWithinReach) {}

  private record Claim(Word by, Custody custody) {}

  private Succession() {}

  /** Cuts a span wherever a word does, and judges each part. */
  static List<Piece<Verdict>> judge(Span span, List<Word> words, int mayBeUnheard) {
    TreeSet<Long> starts = new TreeSet<>(List.of(span.first()));
    for (Word word : words) {
      for (Piece<Custody> piece : word.pieces()) {
        starts.add(piece.span().first());
        starts.add(piece.span().last() + 1);
      }
    }
    starts.removeIf(start -> !span.contains(start));
    List<Piece<Verdict>> verdicts = new ArrayList<>();
    for (long start : starts) {
      Long next = starts.higher(start);
      Span part = new Span(start, next == null ? span.last() : next - 1);
      verdicts.add(new Piece<>(part, judgeAt(start, words, mayBeUnheard)));
    }
    return verdicts;
  }

  /** Histories of different origins, as after a partition, must each be whole. */
  private static Verdict judgeAt(long position, List<Word> words, int mayBeUnheard) {
    List<Claim> claims = new ArrayList<>();
    for (Word word : words) {
      for (Piece<Custody> piece : word.pieces()) {
        if (piece.span().contains(position)) {
          claims.add(new Claim(word, piece.value()));
        }
      }
    }
    List<Claim> carried = claims.stream().filter(claim -> claim.custody().isCarried()).toList();
    boolean isWhole = !carried.isEmpty();
    Set<Long> unheard = new TreeSet<>();
    for (long origin :
        carried.stream().map(claim -> claim.custody().origin()).distinct().toList()) {
      List<Claim> kin =
          claims.stream().filter(claim -> claim.custody().origin() == origin).toList();
      isWhole &= isWhole(kin, words, mayBeUnheard, unheard);
    }
    Comparator<Custody> order =
        Comparator.comparingLong(Custody::generation).thenComparingLong(Custody::origin);
    return new Verdict(
        isWhole,
        carried.stream().map(Claim::custody).max(order).orElse(null),
        highest(claims),
        List.copyOf(unheard),
        carried.stream().anyMatch(claim -> !claim.by().pulled()));
  }

  private static boolean isWhole(
      List<Claim> kin, List<Word> words, int mayBeUnheard, Set<Long> allUnheard) {
    Set<Long> heard = new TreeSet<>();
    words.stream()
        .filter(word -> word.pulled() && word.isFinal())
        .forEach(word -> heard.add(word.id()));
    kin.stream()
        .filter(claim -> claim.by().pulled())
        .forEach(claim -> heard.addAll(claim.custody().absorbed()));
    long highest = highest(kin);
    boolean isWhole = false;
    for (Claim claim : kin) {
      Custody custody = claim.custody();
      if (custody.isCarried() && custody.generation() == highest) {
        List<Long> unheard = custody.holders().stream().filter(id -> !heard.contains(id)).toList();
        allUnheard.addAll(unheard);
        isWhole |=
            claim.by().pulled()
                && unheard.size() <= Math.min(mayBeUnheard, custody.holders().size() - 1);
      }
    }
    return isWhole;
  }

  private static long highest(List<Claim> claims) {
    return claims.stream().mapToLong(claim -> claim.custody().generation()).max().orElse(0);
  }
}
