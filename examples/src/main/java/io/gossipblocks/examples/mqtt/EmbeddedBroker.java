package io.gossipblocks.examples.mqtt;

import io.moquette.broker.Server;
import io.moquette.broker.config.IConfig;
import java.io.IOException;
import java.util.Properties;

/** A Moquette broker on a free loopback port, which keeps no files and reports to nobody. */
public final class EmbeddedBroker implements AutoCloseable {
  private final Server server = new Server();

  public EmbeddedBroker() throws IOException, InterruptedException {
    Properties settings = new Properties();
    settings.setProperty(IConfig.HOST_PROPERTY_NAME, "127.0.0.1");
    settings.setProperty(IConfig.PORT_PROPERTY_NAME, "0");
    settings.setProperty(IConfig.WEB_SOCKET_PORT_PROPERTY_NAME, "disabled");
    settings.setProperty(IConfig.PERSISTENCE_ENABLED_PROPERTY_NAME, "false");
    settings.setProperty(IConfig.ENABLE_TELEMETRY_NAME, "false");
    settings.setProperty(IConfig.BUFFER_FLUSH_MS_PROPERTY_NAME, "0");
    server.startServer(settings);
    // The port is bound by now, but another thread has yet to note its number.
    while (server.getPort() == 0) {
      Thread.sleep(10);
    }
  }

  public String uri() {
    return "tcp://127.0.0.1:" + server.getPort();
  }

  @Override
  public void close() {
    server.stopServer();
  }
}
