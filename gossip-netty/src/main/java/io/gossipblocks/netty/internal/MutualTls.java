package io.gossipblocks.netty.internal;

import io.netty.handler.ssl.SslHandler;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;

/** TLS 1.3 with a certificate at both ends. */
public final class MutualTls {
  private final SSLContext context;

  /** Refuses a context that would fail at each connection, or admit strangers. */
  public MutualTls(SSLContext context) {
    this.context = context;
    try {
      engine(true);
    } catch (IllegalStateException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "the SSLContext must be initialised and support TLS 1.3: " + e.getMessage(), e);
    }
    // By name, because asking for the default context would load the public trust store.
    if (context.getProtocol().equals("Default")) {
      throw new IllegalArgumentException(
          "the JVM's default SSLContext may trust any public certificate;"
              + " give one that trusts only the cluster's authority");
    }
  }

  SslHandler newHandler(boolean dialled) {
    SslHandler handler = new SslHandler(engine(dialled));
    handler.setHandshakeTimeoutMillis(0); // The wait for the greeting covers it.
    return handler;
  }

  private SSLEngine engine(boolean dialled) {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(dialled);
    engine.setNeedClientAuth(true);
    engine.setEnabledProtocols(new String[] {"TLSv1.3"});
    return engine;
  }
}
