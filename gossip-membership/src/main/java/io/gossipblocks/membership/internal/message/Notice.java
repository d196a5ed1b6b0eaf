package io.gossipblocks.membership.internal.message;

import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.list.Tags;
import org.jspecify.annotations.Nullable;

/**
 * A member's record on its way.
 *
 * @param record may hold only the hash of its tags
 * @param remainingMillis how much longer a member that is away keeps its place
 * @param changes lead to those tags from an earlier version
 */
public record Notice(MemberRecord record, long remainingMillis, Tags.@Nullable Changes changes) {
  /** More than a message with one notice takes, apart from its tags. */
  public static final int OVERHEAD = 400;

  /** Tags of up to this many bytes travel with a record that the receiver may lack. */
  public static final int SMALL_TAGS = 512;

  /** Returns this notice for a receiver that probably has the tags, or can fetch them. */
  public Notice withoutTags() {
    return new Notice(record.withTags(record.allTags().hashOnly()), remainingMillis, null);
  }
}
