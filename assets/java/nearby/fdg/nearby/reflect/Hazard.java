package fdg.nearby.reflect;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** What makes a JDK call unsafe to run, or its result unstable. fdg lists the calls, in {@code hazards.rs}. */
public enum Hazard {
    EXIT,
    URL,
    OUTSIDE,
    SYSTEM_CLOCK,
    NEW_DATE,
    NEW_CALENDAR,
    FIXED_CLOCK,
    CHANCE,
    NONE;

    private static final Map<Pattern, Hazard> PATTERNS = new LinkedHashMap<>();
    private static final Map<String, Hazard> KNOWN = new ConcurrentHashMap<>();

    /** Takes a pattern for {@code owner.name(descriptor)}. The first that matches counts. */
    public void include(String calls) {
        PATTERNS.put(Pattern.compile(calls), this);
    }

    /** Names are as in class files. */
    public static Hazard of(String owner, String name, String descriptor) {
        if (!owner.startsWith("java")) {
            return NONE;
        }
        return KNOWN.computeIfAbsent(owner + '.' + name + descriptor, call -> {
            for (Map.Entry<Pattern, Hazard> entry : PATTERNS.entrySet()) {
                if (entry.getKey().matcher(call).matches()) {
                    return entry.getValue();
                }
            }
            return NONE;
        });
    }
}
