package io.gossipblocks.examples.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RatingsTest extends Samples {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "userId,movieId,rating,timestamp\n7,1,4.5,99\n7,2,3,98\n8,1,1,97\n",
        "Rating;Item;User\n4,5;1;7\n3;2;7\n1;1;8\n",
        "7::1::4.5::99\n7::2::3::98\n8::1::1::97\n",
        "7\t1\t4.5\n7\t2\t3\n8\t1\t1\n",
        "7 1 4,5\n7 2 3,0\n8 1 1,0\n",
        "Ratings of May\n,who,what,how\n0,7,1,4.5\n1,7,2,3\n2,8,1,1\n",
      })
  void everyOrdinaryFormGivesTheSameRatings(String text) {
    Ratings ratings = files.ratings(file(text));
    assertThat(ratings.users()).containsExactly("7", "8");
    assertThat(ratings.items()).containsExactly("1", "2");
    assertThat(ratings.user()).containsExactly(0, 0, 1);
    assertThat(ratings.item()).containsExactly(0, 1, 0);
    assertThat(ratings.rating()).containsExactly(4.5, 3, 1);
  }

  @Test
  void aRatingThatNoRecommenderTakesIsRefusedWithItsLine() {
    assertThatThrownBy(() -> files.ratings(file("a,x,1\nb,x,-2e9\n")))
        .hasMessageContaining("line 2: the rating \"-2e9\" is beyond the limit of 1000000000");
  }

  @Test
  void aMissingPartIsRefused() {
    assertThatThrownBy(() -> files.ratings(file("user,item\n1,2\n")))
        .hasMessageContaining("needs three columns");
    assertThatThrownBy(() -> files.ratings(file("user,item,rating\n1,2,3\n,2,3\n")))
        .hasMessageContaining("line 3: \"2 3\" lacks its user");
    assertThatThrownBy(() -> files.ratings(file("user,item,timestamp\n1,2,964982703\n")))
        .hasMessageContaining("no column of ratings");
  }
}
