package io.gossipblocks.sampling.internal.view;

/** A news item as it travels: encoded, and numbered by its author whenever it changes. */
@SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared as a record.
record Story(long version, byte[] bytes) {}
