package io.gossipblocks.netty.internal;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.internal.Warnings;
import io.netty.handler.codec.CorruptedFrameException;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import java.io.IOException;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the log why connections fail, without flooding it. For the I/O thread. */
final class Failures {
  private static final Logger LOG = LoggerFactory.getLogger("io.gossipblocks.netty.TcpTransport");

  private final Warnings warnings = new Warnings();

  void ofConnection(Address peer, Throwable thrown) {
    Throwable cause =
        thrown instanceof DecoderException && thrown.getCause() != null
            ? thrown.getCause()
            : thrown;
    if (cause instanceof NotSslRecordException) {
      warn("plain", peer, "this node speaks TLS, and it does not");
    } else if (cause instanceof SSLException) {
      // The text may quote a stranger's certificate.
      warn("tls", peer, "TLS failed: " + cause.toString().replaceAll("\\p{Cc}", "?"));
    } else if (cause instanceof CorruptedFrameException) {
      String reason = String.valueOf(cause.getMessage());
      warn(reason, peer, reason);
    } else if (cause instanceof IOException) {
      LOG.debug("Lost the connection with {}: {}", peer, cause.toString());
    } else {
      warn(cause.getClass().getName(), peer, cause.toString());
    }
  }

  void ofReceiver(RuntimeException cause) {
    if (warnings.isDue("receiver", System.nanoTime())) {
      LOG.warn("The receiver threw, and a message was lost", cause);
    }
  }

  private void warn(String kind, Address peer, String reason) {
    if (warnings.isDue(kind, System.nanoTime())) {
      LOG.warn("Closed the connection with {}: {}", peer, reason);
    }
  }
}
