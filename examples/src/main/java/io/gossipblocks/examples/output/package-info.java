/** Result tables, CSV files and plots. */
@NullMarked
package io.gossipblocks.examples.output;

import org.jspecify.annotations.NullMarked;
