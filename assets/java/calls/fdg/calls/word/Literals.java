package fdg.calls.word;

/** Java source for the values that one expression states. */
final class Literals {
    private Literals() {}

    /** {@code text} is what the value prints as. Null where its type has no literal. */
    static String of(Class<?> type, String text) {
        switch (type.getName()) {
            case "java.lang.String":
                return Quoting.string(text);
            case "java.lang.Character":
                return Quoting.character(text.charAt(0));
            case "java.lang.Boolean":
            case "java.lang.Integer":
                return text;
            case "java.lang.Long":
                return text + "L";
            case "java.lang.Byte":
                return "(byte) " + text;
            case "java.lang.Short":
                return "(short) " + text;
            case "java.lang.Float":
                return real("Float", text, "f");
            case "java.lang.Double":
                return real("Double", text, "");
            case "java.math.BigDecimal":
            case "java.math.BigInteger":
                return text.contains(" ") ? null : "new " + type.getName() + "(\"" + text + "\")";
            case "java.time.Duration":
            case "java.time.Instant":
            case "java.time.LocalDate":
            case "java.time.LocalDateTime":
            case "java.time.LocalTime":
            case "java.time.OffsetDateTime":
            case "java.time.Period":
            case "java.time.YearMonth":
            case "java.time.ZonedDateTime":
                return type.getName() + ".parse(\"" + text + "\")";
            default:
                return null;
        }
    }

    private static String real(String box, String text, String suffix) {
        switch (text) {
            case "NaN":
                return box + ".NaN";
            case "Infinity":
                return box + ".POSITIVE_INFINITY";
            case "-Infinity":
                return box + ".NEGATIVE_INFINITY";
            default:
                return text + suffix;
        }
    }
}
