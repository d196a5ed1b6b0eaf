package io.gossipblocks.system.blocks;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes a protocol's channels refuse messages, as full queues do, while the network is sound. */
final class Choke {
  /** Says whether a message is refused. Its recipient is null for a reply. */
  Predicate<@Nullable Object> refuses = to -> false;

  void close() {
    refuses = to -> true;
  }

  void open() {
    refuses = to -> false;
  }

  <H> Protocol<H> around(Protocol<H> protocol) {
    return context ->
        protocol.start(
            proxy(
                ProtocolContext.class,
                (proxy, method, args) -> {
                  Object result = method.invoke(context, args);
                  return result instanceof Channel<?> channel ? choked(channel) : result;
                }));
  }

  private Channel<?> choked(Channel<?> channel) {
    return proxy(
        Channel.class,
        (proxy, method, args) -> {
          boolean isRefused =
              switch (method.getName()) {
                case "send" -> refuses.test(args[0]);
                case "reply" -> refuses.test(null);
                default -> false;
              };
          return isRefused ? false : method.invoke(channel, args);
        });
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
