package io.gossipblocks.benchmarks.stream;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.jgroups.JChannel;
import org.jgroups.Message;
import org.jgroups.Receiver;
import org.jgroups.protocols.FD_SOCK2;
import org.jgroups.protocols.pbcast.GMS;
import org.jgroups.stack.ProtocolStack;

/** JGroups with the TCP stack that it ships, on loopback and without its diagnostics socket. */
final class JGroupsGroup implements Group {
  private final List<JChannel> channels = new ArrayList<>();
  private long sent;

  JGroupsGroup(int size) {
    System.setProperty("java.net.preferIPv4Stack", "true");
    System.setProperty("jgroups.bind_addr", "127.0.0.1");
    System.setProperty("jgroups.tcpping.initial_hosts", "127.0.0.1[7800]");
    System.setProperty("jgroups.tcp.port_range", String.valueOf(size));
  }

  @Override
  public void add(Runnable onMessage) throws Exception {
    JChannel channel = new JChannel("tcp.xml").name("node-" + channels.size());
    ProtocolStack stack = channel.getProtocolStack();
    stack.getTransport().setBindAddress(InetAddress.getLoopbackAddress());
    stack.getTransport().getDiagnosticsHandler().setEnabled(false);
    stack.<FD_SOCK2>findProtocol(FD_SOCK2.class).setBindAddress(InetAddress.getLoopbackAddress());
    stack.<GMS>findProtocol(GMS.class).printLocalAddress(false);
    channel.setReceiver(
        new Receiver() {
          @Override
          public void receive(Message message) {
            onMessage.run();
          }
        });
    channels.add(channel.connect("stream"));
  }

  @Override
  public boolean isFormed() {
    return channels.stream().allMatch(channel -> channel.getView().size() == channels.size());
  }

  @Override
  public void publish(byte[] payload) throws Exception {
    channels.get(0).send(null, payload);
    sent++;
  }

  @Override
  public long accepted() {
    return sent;
  }
}
