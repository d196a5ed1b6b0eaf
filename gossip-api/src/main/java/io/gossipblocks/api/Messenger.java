package io.gossipblocks.api;

import java.util.function.BiConsumer;
import java.util.function.BiFunction;

/**
 * Carries an application's messages and questions to single peers. Handlers have names of 1 to 128
 * bytes, are told who has sent, and run off the protocol thread, so they may block; several calls
 * may run at once. It is ready at once. Only the library implements it.
 */
public interface Messenger extends Block {
  /**
   * Answers the questions of a name, and returns the means to ask other nodes.
   *
   * @throws IllegalStateException if this node serves that name already
   */
  <Q, A> PeerService<Q, A> serve(
      String name,
      Codec<Q> questions,
      Codec<A> answers,
      BiFunction<? super Peer, ? super Q, ? extends A> handler);

  /**
   * Takes the messages of a name, which have no answer, and returns the means to send to other
   * nodes.
   *
   * @throws IllegalStateException if this node serves that name already
   */
  <M> Mailbox<M> receive(
      String name, Codec<M> messages, BiConsumer<? super Peer, ? super M> handler);

  /** Returns the means to ask, or send to, a name that this node need not serve. */
  <Q, A> PeerService<Q, A> client(String name, Codec<Q> questions, Codec<A> answers);
}
