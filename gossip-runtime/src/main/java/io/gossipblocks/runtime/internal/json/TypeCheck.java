package io.gossipblocks.runtime.internal.json;

import com.fasterxml.jackson.databind.AnnotationIntrospector;
import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.deser.AbstractDeserializer;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBase;
import com.fasterxml.jackson.databind.deser.DefaultDeserializationContext;
import com.fasterxml.jackson.databind.deser.SettableBeanProperty;
import com.fasterxml.jackson.databind.deser.ValueInstantiator;
import com.fasterxml.jackson.databind.deser.impl.InnerClassProperty;
import com.fasterxml.jackson.databind.deser.impl.MergingSettableBeanProperty;
import com.fasterxml.jackson.databind.deser.impl.UnsupportedTypeDeserializer;
import com.fasterxml.jackson.databind.deser.std.ContainerDeserializerBase;
import com.fasterxml.jackson.databind.deser.std.ReferenceTypeDeserializer;
import com.fasterxml.jackson.databind.deser.std.ThrowableDeserializer;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.jsontype.NamedType;
import com.fasterxml.jackson.databind.jsontype.TypeDeserializer;
import com.fasterxml.jackson.databind.jsontype.impl.ClassNameIdResolver;
import com.fasterxml.jackson.databind.jsontype.impl.TypeNameIdResolver;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import com.fasterxml.jackson.databind.ser.ContainerSerializer;
import com.fasterxml.jackson.databind.ser.PropertyWriter;
import com.fasterxml.jackson.databind.ser.impl.UnknownSerializer;
import com.fasterxml.jackson.databind.ser.std.BeanSerializerBase;
import com.fasterxml.jackson.databind.type.ResolvedRecursiveType;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds what would fail at the first message. Jackson builds readers that throw only when they meet
 * a value, so this walks the readers and writers of a type side by side. It follows only what is
 * written, and trusts a reader or writer of the application's own.
 */
final class TypeCheck {
  private static final String SELF_CONTAINING =
      "Jackson cannot read a collection or map that contains its own type; put a record between";

  /** A place in the type, with what reads and writes there. */
  private record Place(
      String path,
      JavaType type,
      @Nullable BeanProperty property,
      JsonDeserializer<?> reader,
      JsonSerializer<?> writer) {
    IllegalArgumentException refusal(String reason) {
      String wayOut =
          property == null ? "" : ". If it is always null or empty, mark it @JsonIgnore";
      return new IllegalArgumentException(
          path + " is a " + type.toCanonical() + ": " + reason + wayOut);
    }
  }

  private final DeserializationConfig config;
  private final DeserializationContext readers;
  private final SerializerProvider writers;
  private final Set<JavaType> seen = new HashSet<>();

  /** The base types whose subtypes are being walked, since one of those may contain its base. */
  private final Set<JavaType> openBases = new HashSet<>();

  private TypeCheck(ObjectMapper mapper) {
    config = mapper.getDeserializationConfig();
    readers =
        ((DefaultDeserializationContext) mapper.getDeserializationContext())
            .createDummyInstance(config);
    writers = mapper.getSerializerProviderInstance();
  }

  /** Throws {@link IllegalArgumentException}, with the place and the reason. */
  static void run(JavaType type, ObjectMapper mapper) {
    TypeCheck check = new TypeCheck(mapper);
    try {
      Place root = check.place(type.getRawClass().getSimpleName(), type, null);
      check.value(root, check.config.findTypeDeserializer(type));
    } catch (JsonMappingException | IllegalArgumentException e) {
      String reason = e instanceof JsonMappingException j ? j.getOriginalMessage() : e.getMessage();
      throw noCodec(type, reason, e);
    } catch (StackOverflowError e) {
      // Jackson recurses without end on a map whose values are lists of that map.
      throw noCodec(type, SELF_CONTAINING, e);
    }
  }

  private static IllegalArgumentException noCodec(
      JavaType type, @Nullable String reason, Throwable cause) {
    return new IllegalArgumentException(
        "no JSON codec for " + type.toCanonical() + ": " + reason, cause);
  }

  private Place place(String path, JavaType type, @Nullable BeanProperty property)
      throws JsonMappingException {
    JsonDeserializer<?> annotated = type.getValueHandler();
    return new Place(
        path,
        type,
        property,
        annotated != null ? annotated : readers.findContextualValueDeserializer(type, property),
        writers.findValueSerializer(type, property));
  }

  private void value(Place place, @Nullable TypeDeserializer typeIds) throws JsonMappingException {
    JsonDeserializer<?> reader = place.reader();
    if (reader instanceof ClassNames.Refusal) {
      throw place.refusal(ClassNames.REASON);
    } else if (reader instanceof UnsupportedTypeDeserializer) {
      throw place.refusal("the mapper has no module for it");
    } else if (reader instanceof ContainerDeserializerBase
        || reader instanceof ReferenceTypeDeserializer) {
      contents(place);
    } else if (typeIds != null) {
      if (openBases.add(place.type())) {
        subtypes(place, typeIds);
        openBases.remove(place.type());
      }
    } else if (reader instanceof AbstractDeserializer && reader.getObjectIdReader() == null) {
      throw place.refusal("it is abstract; name its subtypes with @JsonTypeInfo and @JsonSubTypes");
    } else if (reader instanceof BeanDeserializerBase bean) {
      if (!comesReadyMade(place) && !canMake(bean, place.writer())) {
        throw place.refusal(
            "it needs to be a record, or to have a @JsonCreator or a constructor without arguments");
      }
      properties(place, bean);
    }
  }

  private void contents(Place container) throws JsonMappingException {
    JavaType keys = container.type().getKeyType();
    if (keys != null && keys.hasRawClass(Class.class) && keys.getValueHandler() == null) {
      throw container.refusal(ClassNames.REASON);
    }
    JavaType type = container.type().getContentType();
    if (type == null || hasOwnContentWriter(container)) {
      return;
    }
    if (type instanceof ResolvedRecursiveType && type.hasRawClass(container.type().getRawClass())) {
      throw container.refusal(SELF_CONTAINING);
    }
    JsonDeserializer<?> reader =
        container.reader() instanceof ContainerDeserializerBase<?> elements
            ? elements.getContentDeserializer()
            : null;
    JsonSerializer<?> writer =
        container.writer() instanceof ContainerSerializer<?> elements
            ? elements.getContentSerializer()
            : null;
    String path = container.path() + "[]";
    TypeDeserializer annotated = type.getTypeHandler();
    value(
        new Place(
            path,
            type,
            container.property(),
            reader != null ? reader : place(path, type, container.property()).reader(),
            writer != null ? writer : writers.findValueSerializer(type)),
        annotated != null ? annotated : config.findTypeDeserializer(type));
  }

  /**
   * The writer of an optional or a reference, unlike a container's, does not tell its content's.
   */
  private boolean hasOwnContentWriter(Place container) {
    AnnotatedMember member = container.property() == null ? null : container.property().getMember();
    AnnotationIntrospector annotations = config.getAnnotationIntrospector();
    return container.reader() instanceof ReferenceTypeDeserializer
        && member != null
        && (annotations.findContentSerializer(member) != null
            || annotations.findSerializationContentConverter(member) != null);
  }

  private void subtypes(Place base, TypeDeserializer typeIds) throws JsonMappingException {
    if (typeIds.getTypeIdResolver() instanceof ClassNameIdResolver) {
      // Deduction has one too, and takes a class's name from an array.
      throw base.refusal(ClassNames.REASON + "; use JsonTypeInfo.Id.NAME");
    }
    BeanProperty property = base.property();
    boolean any = typeIds.getDefaultImpl() != null;
    for (NamedType named :
        config
            .getSubtypeResolver()
            .collectAndResolveSubtypesByClass(
                config, property == null ? null : property.getMember(), base.type())) {
      if (base.type().isTypeOrSuperTypeOf(named.getType())) {
        JavaType type = readers.constructSpecializedType(base.type(), named.getType());
        Place subtype = place(base.path(), type, null);
        // A base class may be there only to be extended.
        boolean onlyBase =
            type.hasRawClass(base.type().getRawClass())
                && subtype.reader() instanceof BeanDeserializerBase bean
                && (!canMake(bean, subtype.writer()) || isUnwritable(subtype));
        if (!onlyBase && !(subtype.reader() instanceof AbstractDeserializer)) {
          any = true;
          value(subtype, null);
        }
      }
    }
    if (!any && typeIds.getTypeIdResolver() instanceof TypeNameIdResolver) {
      throw base.refusal("it has no subtype that can be made; list them with @JsonSubTypes");
    }
  }

  private void properties(Place place, BeanDeserializerBase bean) throws JsonMappingException {
    if (isUnwritable(place)) {
      throw place.refusal("it has no getter or public field");
    }
    if (!(place.writer() instanceof BeanSerializerBase) || !seen.add(place.type())) {
      return;
    }
    for (Iterator<PropertyWriter> all = place.writer().properties(); all.hasNext(); ) {
      PropertyWriter next = all.next();
      SettableBeanProperty read = bean.findProperty(next.getName());
      if (read != null && takesInput(read) && next instanceof BeanPropertyWriter write) {
        JsonSerializer<?> writer =
            write.hasSerializer()
                ? write.getSerializer()
                : writers.findPrimaryPropertySerializer(read.getType(), write);
        String path = place.path() + "." + read.getName();
        value(
            new Place(path, read.getType(), read, read.getValueDeserializer(), writer),
            read.getValueTypeDeserializer());
      }
    }
  }

  private boolean isUnwritable(Place place) {
    return place.writer() instanceof UnknownSerializer
        && writers.isEnabled(SerializationFeature.FAIL_ON_EMPTY_BEANS);
  }

  private static boolean takesInput(SettableBeanProperty property) {
    return property.hasValueDeserializer()
        && !property.isIgnorable()
        && !property.isInjectionOnly();
  }

  /** Its owner makes it, or it is looked up by an id. */
  private static boolean comesReadyMade(Place place) {
    return place.property() instanceof InnerClassProperty
        || place.property() instanceof MergingSettableBeanProperty
        || place.reader().getObjectIdReader() != null;
  }

  /**
   * A constructor from one text or number is of no use for what is written as an object, except for
   * an exception, which is made from its message.
   */
  private static boolean canMake(BeanDeserializerBase bean, JsonSerializer<?> writer) {
    ValueInstantiator maker = bean.getValueInstantiator();
    return maker.canCreateUsingDefault()
        || maker.canCreateFromObjectWith()
        || maker.canCreateUsingDelegate()
        || (bean instanceof ThrowableDeserializer && maker.canCreateFromString())
        || (!(writer instanceof BeanSerializerBase)
            && (maker.canInstantiate()
                || maker.canCreateFromBigInteger()
                || maker.canCreateFromBigDecimal()));
  }
}
