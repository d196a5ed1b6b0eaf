package io.gossipblocks.benchmarks.membership;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import io.netty.handler.codec.LengthFieldPrepender;
import io.netty.resolver.NoopAddressResolverGroup;
import io.scalecube.cluster.transport.api.Message;
import io.scalecube.cluster.transport.api.Transport;
import io.scalecube.cluster.transport.api.TransportConfig;
import io.scalecube.cluster.transport.api.TransportFactory;
import io.scalecube.transport.netty.Receiver;
import io.scalecube.transport.netty.Sender;
import io.scalecube.transport.netty.TransportImpl;
import io.scalecube.transport.netty.TransportImpl.ReceiverContext;
import io.scalecube.transport.netty.TransportImpl.SenderContext;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.DisposableServer;
import reactor.netty.tcp.TcpClient;
import reactor.netty.tcp.TcpServer;

/**
 * scalecube's TCP transport on loopback and without a resolver. The stock factory binds the
 * wildcard address and opens a DNS socket.
 */
final class ScalecubeLoopback implements TransportFactory {
  private static final int LENGTH_BYTES = 4;

  @Override
  public Transport createTransport(TransportConfig config) {
    Tcp tcp = new Tcp(config);
    return new TransportImpl(config.messageCodec(), tcp, tcp, config.addressMapper());
  }

  private record Tcp(TransportConfig config) implements Receiver, Sender {
    @Override
    public Mono<DisposableServer> bind() {
      return Mono.deferContextual(view -> server(view.get(ReceiverContext.class)).bind());
    }

    @Override
    public Mono<Connection> connect(String address) {
      int port = Transport.parsePort(address);
      return Mono.deferContextual(view -> client(view.get(SenderContext.class), port).connect());
    }

    @Override
    public Mono<Void> send(Message message) {
      return Mono.deferContextual(
          view -> {
            var bytes = Mono.just(message).map(view.get(SenderContext.class).messageEncoder());
            return view.get(Connection.class).outbound().sendObject(bytes, any -> true).then();
          });
    }

    private TcpServer server(ReceiverContext context) {
      return TcpServer.create()
          .runOn(context.loopResources())
          .bindAddress(() -> loopback(0))
          .childOption(ChannelOption.TCP_NODELAY, true)
          .doOnChannelInit((observer, channel, remote) -> frame(channel))
          .handle((in, out) -> in.receive().retain().doOnNext(context::onMessage).then());
    }

    private TcpClient client(SenderContext context, int port) {
      return TcpClient.newConnection()
          .runOn(context.loopResources())
          .resolver(NoopAddressResolverGroup.INSTANCE)
          .remoteAddress(() -> loopback(port))
          .option(ChannelOption.TCP_NODELAY, true)
          .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, config.connectTimeout())
          .doOnChannelInit((observer, channel, remote) -> frame(channel));
    }

    private void frame(Channel channel) {
      int max = config.maxFrameLength();
      channel
          .pipeline()
          .addFirst(
              new LengthFieldPrepender(LENGTH_BYTES),
              new LengthFieldBasedFrameDecoder(max, 0, LENGTH_BYTES, 0, LENGTH_BYTES));
    }

    private static InetSocketAddress loopback(int port) {
      return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }
  }
}
