/**
 * Small applications, written against {@code Node}, so that they run on real and simulated ones.
 */
@NullMarked
package io.gossipblocks.examples.apps;

import org.jspecify.annotations.NullMarked;
