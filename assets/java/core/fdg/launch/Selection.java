package fdg.launch;

import fdg.events.JUnitEvents;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/** Which tests to run: those of a class whose methods' names match, or those with certain ids. */
public final class Selection {
    /** The framework's own, in the order to run them. Empty where tests are picked by name. */
    public final List<String> ids;

    public final Request request;

    private final Pattern methods;
    private final Set<String> steadyIds = new HashSet<>();
    private final BooleanSupplier isOver;

    /** Every test whose method's name matches. */
    public Selection(String methods, Request request) {
        this.ids = Collections.emptyList();
        this.request = request;
        this.methods = Pattern.compile(methods, Pattern.DOTALL);
        this.isOver = () -> false;
    }

    /** An id that is a class's name stands for all its tests. */
    Selection(List<String> ids, Request request, BooleanSupplier isOver) {
        this.ids = ids;
        this.request = request;
        this.methods = null;
        this.isOver = isOver;
        ids.forEach(id -> steadyIds.add(Step.steady(id)));
    }

    /** Every invocation of {@code method[invocation]}. */
    public static Selection ofMethod(String method, Request request) {
        return new Selection(method.startsWith("(class)") ? ".*" : Pattern.quote(withoutInvocation(method)), request);
    }

    private static String withoutInvocation(String method) {
        int bracket = method.indexOf('[');
        return bracket > 0 ? method.substring(0, bracket) : method;
    }

    /** Whether the test that all this was for has run, so that no other need start. */
    public boolean isOver() {
        return isOver.getAsBoolean();
    }

    public boolean allows(String className, String method) {
        return methods == null
                ? steadyIds.contains(className)
                : methods.matcher(withoutInvocation(method)).matches();
    }

    public boolean hasId(String id) {
        return steadyIds.contains(Step.steady(id));
    }

    /** For JUnit 3 and 4. */
    public boolean allowsDisplayName(String displayName) {
        String[] name = JUnitEvents.nameOf(displayName, "").split("::", 2);
        return allows(name[0], name[1]) || methods == null && hasId(displayName);
    }
}
