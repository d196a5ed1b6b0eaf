package io.gossipblocks.system.swarm;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Sits in every channel of every block, to read or change what arrives, and to send any bytes. */
public final class Wiretap {
  /** Sees each message before its receiver does. */
  public interface Filter {
    /** Returns the bytes to deliver. */
    byte[] pass(String channel, WireFormat<?> format, byte[] message);
  }

  private record Raw(byte[] bytes) {}

  private final Filter filter;
  private final Map<Peer, Map<String, Channel<Object>>> channels = new HashMap<>();

  public Wiretap(Filter filter) {
    this.filter = filter;
  }

  /** Returns a node's channels, in the order in which its blocks opened them. */
  public List<String> channelsOf(Peer node) {
    return List.copyOf(channels.get(node).keySet());
  }

  public void send(Peer from, Peer to, String channel, byte[] message) {
    channels.get(from).get(channel).send(to, new Raw(message));
  }

  <H> Protocol<H> around(Protocol<H> protocol) {
    return context -> protocol.start(tap(context));
  }

  private ProtocolContext tap(ProtocolContext context) {
    return (ProtocolContext)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ProtocolContext.class},
            (proxy, method, args) ->
                switch (method.getName()) {
                  case "channel" -> open(context, (String) args[0], args[1], args[2]);
                  case "shared" -> context.shared((String) args[0], around((Protocol<?>) args[1]));
                  case "sharedOnDemand" -> {
                    context.sharedOnDemand((String) args[0], around((Protocol<?>) args[1]));
                    yield null;
                  }
                  default -> method.invoke(context, args);
                });
  }

  @SuppressWarnings("unchecked") // Only Raw is added to the channel's own type, and never read.
  private Channel<Object> open(ProtocolContext context, String name, Object form, Object receiver) {
    WireFormat<Object> format = new Tapped(name, (WireFormat<Object>) form);
    Channel<Object> channel = context.channel(name, format, (Channel.Receiver<Object>) receiver);
    channels.computeIfAbsent(context.self(), self -> new LinkedHashMap<>()).put(name, channel);
    return channel;
  }

  private final class Tapped implements WireFormat<Object> {
    private final String name;
    private final WireFormat<Object> format;

    Tapped(String name, WireFormat<Object> format) {
      this.name = name;
      this.format = format;
    }

    @Override
    public void write(WireWriter out, Object message) {
      if (message instanceof Raw raw) {
        out.writeRaw(raw.bytes());
      } else {
        format.write(out, message);
      }
    }

    @Override
    public Object read(WireReader in) {
      return format.read(new WireReader(filter.pass(name, format, in.readRaw(in.remaining()))));
    }
  }
}
