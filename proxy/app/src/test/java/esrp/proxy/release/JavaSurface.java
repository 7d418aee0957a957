package esrp.proxy.release;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What a program can use of a class, as lines of text: its name, and then one indented line for each thing that it offers.
 * A later build may offer more. The exception is a line that starts with "requires", which is a method that users must write.
 */
final class JavaSurface {
    private static final String REQUIRES = " requires ";

    private JavaSurface() {}

    static boolean isVisible(Class<?> type) {
        Class<?> outer = type.getEnclosingClass();
        return isVisible(type.getModifiers()) && (outer == null || isVisible(outer));
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    /** How the type on the class path fails a program that was written against these lines. */
    static List<String> breaks(Class<?> type, Collection<String> released) {
        Set<String> now = offers(type);
        Stream<String> lost = released.stream()
                .filter(line -> !line.startsWith(REQUIRES))
                .filter(line -> !now.contains(line) && !now.contains(line.replace(" final ", " ")))
                .filter(line -> !now.contains(line.replace(" protected ", " ")))
                .map(line -> type.getName() + " has lost" + line);
        Stream<String> demanded = now.stream()
                .filter(line -> line.startsWith(REQUIRES) && released.contains(" is extensible"))
                .filter(line -> !released.contains(line))
                .map(line -> type.getName() + " now" + line);
        return Stream.concat(lost, demanded).toList();
    }

    static Set<String> offers(Class<?> type) {
        Set<String> lines = new TreeSet<>();
        if (!isVisible(type)) return lines;
        boolean extensible = isExtensible(type);
        lines.add(" is " + modifiers(type.getModifiers() & ~Modifier.FINAL) + kind(type)
                + bounds(type.getTypeParameters()));
        if (extensible) lines.add(" is extensible");
        if (!Modifier.isAbstract(type.getModifiers()) && extensible) lines.add(" is concrete");
        addSupertypes(type, lines);
        members(type).forEach(member -> {
            int modifiers = member.getModifiers();
            if (!extensible && member instanceof Method) modifiers &= ~Modifier.FINAL;
            lines.add(" " + modifiers(modifiers) + signature(member));
            boolean required = Modifier.isAbstract(modifiers) && ((Method) member).getDefaultValue() == null;
            if (extensible && required) lines.add(REQUIRES + signature(member));
        });
        return lines;
    }

    private static boolean isExtensible(Class<?> type) {
        if (type.isSealed() || Modifier.isFinal(type.getModifiers())) return false;
        return type.isInterface()
                || Stream.of(type.getDeclaredConstructors()).anyMatch(made -> isVisible(made.getModifiers()));
    }

    private static String kind(Class<?> type) {
        return type.isAnnotation() ? "annotation" : type.isInterface() ? "interface" : "class";
    }

    private static void addSupertypes(Class<?> type, Set<String> lines) {
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .forEach(parent -> {
                    Class<?> raw =
                            (Class<?>) (parent instanceof ParameterizedType generic ? generic.getRawType() : parent);
                    if (isVisible(raw) && raw != Object.class) lines.add(" extends " + name(parent));
                    if (isOurs(raw)) addSupertypes(raw, lines);
                });
    }

    /** Inherited members count, so one may move up into a supertype. Those of libraries follow from the supertypes. */
    private static Stream<Member> members(Class<?> type) {
        Stream<Member> guarded = Stream.<Class<?>>iterate(type, at -> at != null && isOurs(at), Class::getSuperclass)
                .<Member>flatMap(at -> Stream.of(at.getDeclaredFields(), at.getDeclaredMethods())
                        .flatMap(Stream::of))
                .filter(member -> Modifier.isProtected(member.getModifiers()));
        return Stream.concat(
                        guarded,
                        Stream.of(type.getDeclaredConstructors(), type.getFields(), type.getMethods())
                                .flatMap(Stream::of))
                .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
                .filter(member -> isOurs(member.getDeclaringClass()) || Modifier.isAbstract(member.getModifiers()))
                .filter(member -> !signature(member).matches(".* (equals\\(Object|hashCode\\(|toString\\()\\)"));
    }

    private static boolean isOurs(Class<?> type) {
        return type.getName().startsWith("esrp.");
    }

    private static String modifiers(int all) {
        String text = Modifier.toString(all & (Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL));
        return text.isEmpty() ? "" : text + " ";
    }

    private static String signature(Member member) {
        if (member instanceof Field field) return name(field.getGenericType()) + " " + field.getName();
        Executable code = (Executable) member;
        String head =
                code instanceof Method method ? name(method.getGenericReturnType()) + " " + code.getName() : "new";
        String checked = Stream.of(code.getExceptionTypes())
                .filter(thrown ->
                        !RuntimeException.class.isAssignableFrom(thrown) && !Error.class.isAssignableFrom(thrown))
                .map(thrown -> " throws " + name(thrown))
                .sorted()
                .collect(joining());
        return bounds(code.getTypeParameters()) + head + "(" + names(code.getGenericParameterTypes())
                + (code.isVarArgs() ? "..." : "") + ")" + checked;
    }

    private static String bounds(TypeVariable<?>[] variables) {
        return Stream.of(variables)
                .map(variable -> "<" + variable + " extends " + names(variable.getBounds()) + ">")
                .collect(joining());
    }

    private static String names(Type[] types) {
        return Stream.of(types).map(JavaSurface::name).collect(joining(", "));
    }

    private static String name(Type type) {
        return type.getTypeName().replaceAll("\\bjava\\.(lang|util)\\.(?=[A-Z])", "");
    }
}
