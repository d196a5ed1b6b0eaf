package io.gossipblocks.examples.experiment;

/** A flag's value such as 10@20: so many nodes, from the end of that cycle. */
public record Some(int nodes, int cycle) {}
