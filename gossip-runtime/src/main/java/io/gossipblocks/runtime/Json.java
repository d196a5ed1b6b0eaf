package io.gossipblocks.runtime;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.jsontype.BasicPolymorphicTypeValidator;
import io.gossipblocks.api.Codec;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/**
 * Codecs for an application's records and beans, as JSON by Jackson.
 *
 * <p>Unknown properties are skipped, so a type can gain one during a rolling upgrade. A peer can
 * never name the class to make. On the module path, open the type's package to {@code
 * com.fasterxml.jackson.databind}. For a mapper of your own, see {@link Codec#of}.
 */
public final class Json {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .polymorphicTypeValidator(BasicPolymorphicTypeValidator.builder().build())
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private Json() {}

  /** Returns a codec for a type. It throws {@link IllegalArgumentException} for what it cannot. */
  public static <T> Codec<T> codec(Class<T> type) {
    return new JsonCodec<>(MAPPER.constructType(type));
  }

  /** Returns a codec for lists of a type. */
  public static <T> Codec<List<T>> listCodec(Class<T> elementType) {
    return new JsonCodec<>(
        MAPPER.getTypeFactory().constructCollectionType(List.class, elementType));
  }

  private static final class JsonCodec<T> implements Codec<T> {
    private final String name;
    private final ObjectReader reader;
    private final ObjectWriter writer;

    JsonCodec(JavaType type) {
      this.name = type.toCanonical();
      this.reader = MAPPER.readerFor(type);
      this.writer = MAPPER.writerFor(type);
    }

    @Override
    public byte[] encode(T value) {
      try {
        return writer.writeValueAsBytes(Objects.requireNonNull(value, "value"));
      } catch (IOException e) {
        throw new IllegalArgumentException("cannot write a " + name + ": " + e.getMessage(), e);
      }
    }

    @Override
    public T decode(byte[] bytes) {
      T value;
      try {
        value = reader.readValue(bytes);
      } catch (IOException e) {
        throw new IllegalArgumentException("cannot read a " + name + ": " + e.getMessage(), e);
      }
      if (value == null) {
        throw new IllegalArgumentException("cannot read a " + name + " from null");
      }
      return value;
    }
  }
}
