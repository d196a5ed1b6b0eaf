package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.internal.search.SearchMessage.Query;
import io.gossipblocks.sampling.internal.search.SearchMessage.Report;

/** The layout of a {@link SearchMessage}: kind, peer, request and hops, then a query's rest. */
final class SearchFormat implements WireFormat<SearchMessage> {
  static final SearchFormat INSTANCE = new SearchFormat();

  private static final int FLOOD = 0;
  private static final int WALK = 1;
  private static final int HIT = 2;
  private static final int MISS = 3;

  private SearchFormat() {}

  @Override
  public void write(WireWriter out, SearchMessage message) {
    if (message instanceof Query query) {
      out.writeByte(query.floods() ? FLOOD : WALK).writePeer(query.origin());
      out.writeVarLong(query.request()).writeVarLong(query.hops());
      out.writeVarLong(query.left()).writeBytes(query.bytes());
    } else if (message instanceof Report report) {
      out.writeByte(report.isHit() ? HIT : MISS).writePeer(report.peer());
      out.writeVarLong(report.request()).writeVarLong(report.hops());
    }
  }

  @Override
  public SearchMessage read(WireReader in) {
    int kind = in.readByte();
    if (kind > MISS) {
      throw new MalformedMessageException("no search message is of kind " + kind);
    }
    Peer peer = in.readPeer();
    long request = in.readVarLong();
    int hops = in.readVarInt(SearchSettings.MAX_HOPS);
    if (kind == HIT || kind == MISS) {
      return new Report(kind == HIT, peer, request, hops);
    }
    int left = in.readVarInt(SearchSettings.MAX_HOPS - hops);
    return new Query(
        kind == FLOOD, peer, request, hops, left, in.readBytes(Search.MAX_QUERY_BYTES));
  }
}
