/** A transport of one's own: gossip through an MQTT broker. */
@NullMarked
package io.gossipblocks.examples.mqtt;

import org.jspecify.annotations.NullMarked;
