package fdg.launch;

import fdg.events.JUnitEvents;
import java.util.regex.Pattern;

/** Which of a class's tests to run. */
public final class Selection {
    /** The framework's own id of the one test to run, or null. */
    public final String id;

    private final Pattern methods;

    /** Every test whose method's name matches. */
    public Selection(String methods) {
        this(methods, null);
    }

    private Selection(String methods, String id) {
        this.methods = Pattern.compile(methods, Pattern.DOTALL);
        this.id = id;
    }

    /** Takes {@code method[invocation]}. Without an id, every invocation runs. */
    public static Selection ofOne(String method, String idOrNull) {
        return method.startsWith("(class)")
                ? new Selection(".*")
                : new Selection(Pattern.quote(withoutInvocation(method)), idOrNull);
    }

    private static String withoutInvocation(String method) {
        int bracket = method.indexOf('[');
        return bracket > 0 ? method.substring(0, bracket) : method;
    }

    public boolean allows(String method) {
        return methods.matcher(withoutInvocation(method)).matches();
    }

    /** For JUnit 3 and 4. */
    public boolean allowsDisplayName(String displayName) {
        return id != null
                ? id.equals(displayName)
                : allows(JUnitEvents.nameOf(displayName, "").split("::", 2)[1]);
    }
}
