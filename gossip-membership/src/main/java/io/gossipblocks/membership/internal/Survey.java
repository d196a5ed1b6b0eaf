package io.gossipblocks.membership.internal;

import io.gossipblocks.api.Answers;
import io.gossipblocks.api.Member;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerService;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** One question to many members, all at once. The service bounds the time of each. */
final class Survey {
  private record Outcome<A>(Peer peer, @Nullable A answer, @Nullable Throwable failure) {}

  private Survey() {}

  static <Q, A> CompletableFuture<Answers<A>> ask(
      List<Member> members, PeerService<Q, A> service, Q question) {
    CompletableFuture<List<Outcome<A>>> all = CompletableFuture.completedFuture(new ArrayList<>());
    for (Member member : members) {
      CompletableFuture<Outcome<A>> one =
          service
              .ask(member.peer(), question)
              .handle((answer, failure) -> new Outcome<>(member.peer(), answer, failure));
      all = all.thenCombine(one, Survey::append);
    }
    return all.thenApply(Survey::sort);
  }

  private static <T> List<T> append(List<T> list, T last) {
    list.add(last);
    return list;
  }

  private static <A> Answers<A> sort(List<Outcome<A>> outcomes) {
    Map<Peer, A> answered = new LinkedHashMap<>();
    Map<Peer, Throwable> unanswered = new LinkedHashMap<>();
    for (Outcome<A> outcome : outcomes) {
      Throwable failure = outcome.failure();
      if (failure == null) {
        answered.put(outcome.peer(), Objects.requireNonNull(outcome.answer()));
      } else {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : null;
        unanswered.put(outcome.peer(), cause != null ? cause : failure);
      }
    }
    return new Answers<>(answered, unanswered);
  }
}
