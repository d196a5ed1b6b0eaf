package io.gossipblocks.api;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * All that a {@link Protocol} sees of the world. Only the library implements it.
 *
 * <p>Timers, receivers and submitted tasks run one at a time on the protocol thread; one that
 * throws is logged and counted, and the node goes on. Methods are for that thread, unless they say
 * "any thread".
 *
 * <p>Each installation has its own context, which owns all that is made through it. When the
 * protocol is uninstalled, or fails to start, its timers, tasks and channels stop, its promises
 * fail as closed, its notes leave the node's health, and its resources are closed.
 */
public interface ProtocolContext {
  /** Returns this node. Any thread. */
  Peer self();

  /** Returns the node's cycle, expected round trip and deadline. Any thread. */
  Timing timing();

  /** Returns monotonic nanoseconds, never negative, from an origin of this node's. Any thread. */
  long nanoTime();

  /** Returns this node's idea of the time since 1970, which may be wrong or jump. Any thread. */
  long wallClockMillis();

  /** Returns the node's random source, which the simulator seeds. Not for secrets. */
  RandomGenerator random();

  /** Returns what the seeds resolve to at present, without this node's own address. */
  List<Address> seeds();

  /**
   * Returns whether the node was told to join others, and so must not take itself for the whole
   * cluster while it is alone. False without seeds, once they all resolve to the node itself, and
   * while its peers have all left gracefully.
   */
  boolean expectsPeers();

  /**
   * Says that this protocol uses another's handle, and so is uninstalled before that one. A handle
   * that was never installed on this node, such as a sampler of your own making, is ignored.
   *
   * @throws IllegalStateException if the other has been uninstalled, or depends on this one, or
   *     brings a scope after a channel has been opened
   */
  void dependsOn(Object handle);

  /**
   * Makes a cluster of their own of this protocol and those that will be built on it, directly or
   * not, as a group does. The channels that they open from now on reach only those in a scope of
   * the same name, they have no {@link #seeds}, and their {@link #expectsPeers} is the given one.
   * So a protocol calls {@link #dependsOn} before it opens a channel. One that is built on several
   * scopes is in the first.
   */
  void openScope(String scope, BooleanSupplier expectsPeers);

  /**
   * Returns the handle of a protocol that all on this node share by a name, and starts it if this
   * is the first to ask. It is in no scope, and runs until the node closes.
   */
  <H> H shared(String name, Protocol<H> protocol);

  /**
   * Starts a {@link #shared} protocol only when a small message arrives for its channel, which has
   * the same name. Until then it costs next to nothing.
   */
  void sharedOnDemand(String name, Protocol<?> protocol);

  /**
   * Returns a number above that of every protocol which this life of the node had uninstalled when
   * this one started, and 0 if there was none. Peers remember an earlier installation's sequence
   * numbers and request ids, so put this in the high bits of yours. Any thread.
   */
  int installation();

  /** Returns what the node has measured of its peers. */
  PeerStates peerStates();

  /**
   * Runs a task once a period, first at a random point within one period. After a pause it runs
   * once, and not once for each missed period.
   */
  Subscription every(Duration period, Runnable task);

  /** Runs a task once, after a delay. */
  Subscription after(Duration delay, Runnable task);

  /**
   * Opens a channel to the channels of the same name on other nodes.
   *
   * @throws IllegalStateException if this node has a channel of that name
   */
  <M> Channel<M> channel(String name, WireFormat<M> format, Channel.Receiver<M> receiver);

  /** Opens a channel whose messages always pass through a codec, and so may be mutable. */
  <M> Channel<M> channel(String name, Codec<M> codec, Channel.Receiver<M> receiver);

  /** Returns the node's counter of this name, such as {@code broadcast.delivered}. */
  Counter counter(String name);

  /** Makes a set of application listeners. The name appears in warnings. Any thread. */
  <E> Listeners<E> listeners(String name);

  /**
   * Runs a task on the protocol thread, later, and in the order of this thread's submissions and
   * calls; never once the protocol has stopped. Any thread.
   */
  void submit(Runnable task);

  /**
   * Starts an operation on the protocol thread, for a handle. The future ends as the operation ends
   * its promise, with what the operation throws, or with a {@link GossipException}: at the
   * deadline, when the protocol stops, or at once when 65,536 calls are pending. Any thread.
   *
   * @param what names the operation in errors, such as "lookup"
   */
  <T extends @Nullable Object> CompletableFuture<T> call(
      String what, Duration deadline, Consumer<Promise<T>> operation);

  /**
   * Makes a promise without a deadline, as for {@link Block#ready}. It fails when the protocol
   * stops.
   */
  <T extends @Nullable Object> Promise<T> promise(String what);

  /** Hands the outcome of another block's future to the protocol thread. */
  <T extends @Nullable Object> void whenDone(
      CompletableFuture<T> future, Consumer<? super T> onValue, Consumer<Throwable> onFailure);

  /**
   * Runs blocking work, such as disk I/O, on another thread, and hands its outcome to the protocol
   * thread. Jobs may overlap: start the next from the outcome of the last to keep them in order.
   */
  <T extends @Nullable Object> void offload(
      Callable<T> work, Consumer<? super T> onValue, Consumer<Throwable> onFailure);

  /**
   * Adds a step to a graceful leave or uninstall. The hook is given a task to run when it has
   * finished. Hooks run one after the other, the last added first; when time is up, the rest run
   * without waiting.
   */
  void onLeave(Consumer<Runnable> hook);

  /** Adds a step as {@link #onLeave} does, for a hook that needs to know how much time it has. */
  void onLeaving(Consumer<Leave> hook);

  /**
   * Closes a resource once the protocol has stopped, gracefully or not, off the protocol thread. A
   * listener that the protocol has added to another block is such a resource.
   */
  void onClose(AutoCloseable resource);

  /**
   * Keeps the node's {@link Health} at {@code JOINING}, where it would be healthy, until the result
   * is closed. Use it while the node should get no traffic yet.
   *
   * @param reason appears in {@link Health#detail}, such as "the store is fetching its keys"
   */
  Subscription holdJoining(String reason);

  /** Adds a line to {@link Health#detail} until the result is closed. The status stays as it is. */
  Subscription reportTrouble(String line);
}
