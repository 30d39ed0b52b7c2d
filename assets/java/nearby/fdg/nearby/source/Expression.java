package fdg.nearby.source;

import fdg.nearby.variant.Literals;

/** A piece of source, and what the compiler will take its type to be. */
final class Expression {
    final String text;
    /** Null for {@code null}. */
    final Class<?> type;
    /** The compiler may infer a narrower type than {@link #type}. */
    final boolean inferred;
    /** An array's elements, as they would stand in place of it for a variable-arity parameter; or null. */
    String spread;

    int spreadCount;

    Expression(String text, Class<?> type, boolean inferred) {
        this.text = text;
        this.type = type;
        this.inferred = inferred;
    }

    /** With boxing, and with widening among primitives taken as always possible. */
    boolean mayFit(Class<?> parameter) {
        if (type == null) {
            return !parameter.isPrimitive();
        }
        return parameter.isPrimitive()
                ? Literals.unboxed(type).isPrimitive()
                        && (parameter == boolean.class) == (Literals.unboxed(type) == boolean.class)
                : parameter.isAssignableFrom(Literals.boxed(type));
    }

    Expression cast(Class<?> to, Names names) {
        return new Expression("(" + names.of(to) + ") " + (text.startsWith("-") ? "(" + text + ")" : text), to, false);
    }

    /** As it must stand before a dot. */
    String asReceiver() {
        return text.startsWith("(") && !text.startsWith("((") ? "(" + text + ")" : text;
    }
}
