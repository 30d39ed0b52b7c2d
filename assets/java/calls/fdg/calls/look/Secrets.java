package fdg.calls.look;

import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.regex.Pattern;

/** Knows a secret by its name, and from then on by its value, wherever that turns up. */
public final class Secrets {
    public static final String MASK = "‹secret›";

    /** Shorter values would be found inside innocent text. */
    private static final int SHORTEST_FOLLOWED = 4;

    private static final int MOST_FOLLOWED = 1000;
    private static final int LONGEST_NAME = 100;
    private static final Pattern SECRET = Pattern.compile(
            "pass(word|wd|phrase|code)|pwd|secret|credential|authorization"
                    + "|(api|access|private|signing|encryption)key|(access|api|auth|bearer|refresh|session|csrf)token|jwt");
    private static final Pattern TOKEN = Pattern.compile("token$");
    /** Where a token is a piece of text. */
    private static final Pattern PARSER = Pattern.compile("pars|lex|tokeni[sz]|scan|format|template|reader");

    private static final Map<String, Boolean> VERDICTS = new ConcurrentHashMap<>();

    private final Set<String> values = new ConcurrentSkipListSet<>(
            Comparator.comparing(String::length).reversed().thenComparing(text -> text));

    /** {@code owner} is the name of the class that has the field, parameter or method. */
    static boolean isSecret(String name, String owner) {
        if (name.length() > LONGEST_NAME) {
            return false;
        }
        return VERDICTS.computeIfAbsent(name + " " + owner, key -> {
            String plain = name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
            return SECRET.matcher(plain).find()
                    || TOKEN.matcher(plain).find()
                            && !PARSER.matcher(owner.toLowerCase(Locale.ROOT)).find();
        });
    }

    void follow(Object value) {
        String text = value instanceof char[]
                ? new String((char[]) value)
                : value instanceof byte[]
                        ? new String((byte[]) value, StandardCharsets.ISO_8859_1)
                        : value instanceof String ? (String) value : "";
        if (text.length() >= SHORTEST_FOLLOWED && values.size() < MOST_FOLLOWED) {
            values.add(text);
        }
    }

    public String mask(String text) {
        String masked = text;
        for (String value : values) {
            masked = masked.replace(value, MASK);
        }
        return masked;
    }
}
