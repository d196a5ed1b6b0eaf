package io.gossipblocks.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonMerge;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonSubTypes.Type;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeInfo.Id;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.jsontype.impl.LaissezFaireSubTypeValidator;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import io.gossipblocks.api.Codec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What cannot work is refused when the codec is made, and nothing else is. */
class JsonRefusalTest {
  interface Shape {}

  record Dot(int x) implements Shape {}

  record Drawing(Map<String, List<Optional<Shape[]>>> layers) {}

  static final class Named {
    public final String name;

    public Named(String name) {
      this.name = name;
    }

    @Override
    public String toString() {
      return name;
    }
  }

  static final class Secretive {
    int hidden;
  }

  record ByDot(Map<Dot, String> names) {}

  @JsonTypeInfo(use = Id.NAME)
  interface Unlisted {}

  record Anything(@JsonTypeInfo(use = Id.CLASS) Object value) {}

  record Things(@JsonTypeInfo(use = Id.MINIMAL_CLASS) List<Shape> values) {}

  record Plugin(Class<?> main) implements Event {}

  record ByClass(Map<Class<?>, String> names) {}

  @JsonTypeInfo(use = Id.NAME)
  @JsonSubTypes(@Type(Plugin.class))
  interface Event {}

  @JsonTypeInfo(use = Id.DEDUCTION)
  @JsonSubTypes(@Type(Guess.class))
  interface Deduced {}

  record Guess(int x) implements Deduced {}

  @SuppressWarnings("serial")
  static final class Trie extends HashMap<String, Trie> {}

  @SuppressWarnings("serial")
  static final class Forest extends HashMap<String, List<Forest>> {}

  static List<Arguments> unworkable() {
    return List.of(
        arguments(Shape.class, "abstract"),
        arguments(Drawing.class, "Drawing.layers[][][][] is a"),
        arguments(Named.class, "@JsonCreator"),
        arguments(Secretive.class, "no getter"),
        arguments(ByDot.class, "Key deserializer"),
        arguments(Unlisted.class, "no subtype"),
        arguments(Anything.class, "a peer could name a class"),
        arguments(Things.class, "a peer could name a class"),
        arguments(Plugin.class, "a peer could name a class"),
        arguments(ByClass.class, "a peer could name a class"),
        arguments(Deduced.class, "a peer could name a class"),
        arguments(Trie.class, "its own type"),
        arguments(Forest.class, "its own type"),
        arguments(Event.class, "Event.main is a java.lang.Class"));
  }

  @ParameterizedTest
  @MethodSource("unworkable")
  void theRefusalNamesTheTypeAndTheCause(Class<?> type, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Json.codec(type))
        .withMessageContainingAll(type.getSimpleName(), cause);
    assertThatIllegalArgumentException().isThrownBy(() -> Json.listCodec(type));
  }

  @Test
  void theWayOutThatARefusalNamesStillReadsWhatTheFirstReleaseWrote() {
    record Unmarked(int x, @Nullable Shape shape) {}
    record Marked(int x, @JsonIgnore @Nullable Shape shape) {}

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Json.codec(Unmarked.class))
        .withMessageContainingAll("Unmarked.shape", "@JsonIgnore");
    assertThat(Json.codec(Marked.class).decode("{\"x\":1,\"shape\":null}".getBytes(UTF_8)))
        .isEqualTo(new Marked(1, null));
  }

  @Test
  void aMapperOfYourOwnLetsNoPeerNameAClassEither() {
    ObjectMapper typing =
        new ObjectMapper().activateDefaultTyping(LaissezFaireSubTypeValidator.instance);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Json.codec(Dot.class, typing))
        .withMessageContaining("default typing");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Json.codec(Anything.class, new ObjectMapper()))
        .withMessageContaining("a peer could name a class");
  }

  static final class Bean {
    public Inner inner = new Inner();

    public final class Inner {
      public int x = 1;
    }

    public void setShape(Shape neverWritten) {}

    public void setType(Class<?> neverWritten) {}
  }

  @Test
  void aClassThatIsNeverWrittenIsNotReadEither() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Json.codec(Bean.class).decode("{\"type\":\"int\"}".getBytes(UTF_8)))
        .withMessageContaining("a peer could name a class");
  }

  record Tree(List<Tree> children) {}

  record Empty() {}

  record Word(@JsonValue String text) {}

  record Annotated(
      @JsonDeserialize(as = Dot.class) Shape as,
      @JsonDeserialize(contentAs = Dot.class) List<Shape> contentAs,
      @JsonTypeInfo(use = Id.NAME) @JsonSubTypes(@Type(Dot.class)) Shape named,
      @JsonTypeInfo(use = Id.NAME) @JsonSubTypes(@Type(Dot.class)) List<Shape> allNamed,
      @JsonSerialize(using = ToStringSerializer.class) Named text,
      @JsonSerialize(contentUsing = ToStringSerializer.class) List<Named> texts,
      @JsonIgnore Class<?> ignored) {}

  record Loose(Object any, JsonNode node, Number number, CharSequence text, Map<?, ?> map) {}

  static List<Object> workable() {
    Dot dot = new Dot(1);
    Named named = new Named("n");
    return List.of(
        new Tree(List.of(new Tree(List.of()))),
        new Empty(),
        new Word("w"),
        new Bean(),
        new Annotated(dot, List.of(dot), dot, List.of(dot), named, List.of(named), null),
        new Loose("a", IntNode.valueOf(1), 2, "b", Map.of("c", 3)));
  }

  @ParameterizedTest
  @MethodSource("workable")
  <T> void whatWorksIsNotRefused(T value) {
    @SuppressWarnings("unchecked")
    Codec<T> codec = Json.codec((Class<T>) value.getClass());

    assertThat(codec.decode(codec.encode(value))).usingRecursiveComparison().isEqualTo(value);
  }

  @JsonTypeInfo(use = Id.NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
  @JsonSubTypes({@Type(All.class), @Type(Literal.class)})
  interface Term {}

  @SuppressWarnings("serial")
  static final class All extends ArrayList<Term> implements Term {}

  record Literal(int value) implements Term {}

  record Query(Term term) {}

  @SuppressWarnings("serial")
  static final class Fault extends RuntimeException {
    public Fault(String message) {
      super(message);
    }
  }

  static class Base {}

  static final class Derived extends Base {
    public int x = 1;
  }

  record Based(@JsonTypeInfo(use = Id.NAME) @JsonSubTypes(@Type(Derived.class)) Base base) {}

  record Maybe(@JsonSerialize(contentUsing = ToStringSerializer.class) Optional<Named> name) {}

  static final class Pair {
    public int sum;

    Pair(int a, int b) {
      sum = a + b;
    }
  }

  static final class Merged {
    @JsonMerge public Pair pair = new Pair(1, 2);
  }

  static List<Object> unusual() {
    All all = new All();
    all.add(new Literal(1));
    Fault fault = new Fault("no");
    fault.setStackTrace(new StackTraceElement[0]);
    return List.of(
        new Query(all),
        fault,
        new Based(new Derived()),
        new Maybe(Optional.of(new Named("n"))),
        new Merged());
  }

  @ParameterizedTest
  @MethodSource("unusual")
  <T> void whatJacksonMakesInAnUnusualWayIsNotRefused(T value) {
    @SuppressWarnings("unchecked")
    Codec<T> codec = Json.codec((Class<T>) value.getClass());
    byte[] written = codec.encode(value);

    assertThat(codec.encode(codec.decode(written))).isEqualTo(written);
  }

  @Test
  void aPropertyThatIsOnlyWrittenMayBeOfAnyType() {
    @JsonIgnoreProperties(value = "shape", allowGetters = true)
    record Report(int x, @Nullable Shape shape) {}
    Codec<Report> codec = Json.codec(Report.class);

    assertThat(codec.decode(codec.encode(new Report(1, new Dot(2)))))
        .isEqualTo(new Report(1, null));
  }
}
