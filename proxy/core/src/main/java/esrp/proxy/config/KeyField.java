package esrp.proxy.config;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A key of a section: a record component, seen as the file sees it. */
record KeyField(String name, Key key, RecordComponent component) {
    private static final ClassValue<List<KeyField>> FIELDS = new ClassValue<>() {
        @Override
        protected List<KeyField> computeValue(Class<?> section) {
            return Arrays.stream(section.getRecordComponents())
                    .map(KeyField::of)
                    .toList();
        }
    };

    static List<KeyField> allOf(Class<?> section) {
        return FIELDS.get(section);
    }

    static boolean isSection(Type type) {
        return type instanceof Class<?> c && c.isRecord() && c.getRecordComponents()[0].isAnnotationPresent(Key.class);
    }

    /** What a list or a map holds. */
    static Type elementOf(ParameterizedType type) {
        Type[] arguments = type.getActualTypeArguments();
        return arguments[arguments.length - 1];
    }

    private static KeyField of(RecordComponent component) {
        Key key = requireNonNull(component.getAnnotation(Key.class), () -> component + " needs a @Key");
        String kebab = component.getName().replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
        return new KeyField(key.name().isEmpty() ? kebab : key.name(), key, component);
    }

    Type type() {
        return component.getGenericType();
    }

    boolean nullable() {
        return component.getAnnotatedType().isAnnotationPresent(Nullable.class);
    }

    boolean required() {
        return key.or().isEmpty() && !nullable() && !(type() instanceof ParameterizedType) && !isSection(type());
    }

    @Nullable
    Object valueIn(Object section) {
        try {
            return component.getAccessor().invoke(section);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    static Object construct(Class<?> section, List<@Nullable Object> values) {
        Class<?>[] types =
                allOf(section).stream().map(field -> field.component.getType()).toArray(Class<?>[]::new);
        try {
            return section.getDeclaredConstructor(types).newInstance(values.toArray());
        } catch (ReflectiveOperationException e) {
            if (e.getCause() instanceof IllegalArgumentException refused) throw refused;
            throw new IllegalStateException(e);
        }
    }
}
