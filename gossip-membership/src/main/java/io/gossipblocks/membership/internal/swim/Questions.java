package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import io.gossipblocks.membership.internal.message.Message;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/** Asks for what the list lacks, with repeats. */
final class Questions {
  private static final Retries RETRIES = Retries.doubling(4);

  /** More than the pulls and the fetches can have out at once. */
  private static final int MAX_PENDING = 64;

  private final Local local;
  private final Requests<Message.Answer> requests;

  Questions(Local local) {
    this.local = local;
    this.requests = new Requests<>(local.context(), MAX_PENDING);
  }

  void ask(
      Peer peer, LongFunction<Message> question, Consumer<Message.Answer> then, Runnable orElse) {
    requests.ask(
        local.channel(),
        peer,
        RETRIES.within(local.context().timing().deadline()),
        question,
        then,
        orElse);
  }

  void onAnswer(Message.Answer answer) {
    requests.answer(answer.id(), answer);
  }
}
