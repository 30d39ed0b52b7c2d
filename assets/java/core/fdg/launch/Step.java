package fdg.launch;

import java.util.regex.Pattern;

/** One test as an earlier JVM ran it. */
public final class Step {
    /** Identity hashes, lambdas' addresses, UUIDs and clock readings, which a parameter's text puts in an id. */
    private static final Pattern UNSTEADY = Pattern.compile(
            "\\x00|(?<=@)\\p{XDigit}{1,8}\\b|(?<=\\$\\$Lambda)[$/%]\\w[\\w/%]*"
                    + "|\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|\\d{13,}|\\d\\d(:|%3A)\\d\\d(:|%3A)\\d\\d\\.\\d+");

    /** The framework's own. */
    public final String id;
    /** The class that the framework was asked to run, which may be a suite or an outer class. */
    public final String root;

    public final Request request;

    public Step(String id, String root, Request request) {
        this.id = id;
        this.root = root;
        this.request = request;
    }

    /** An id without what differs from one JVM to the next. Several tests may share it. */
    public static String steady(String id) {
        return UNSTEADY.matcher(id).replaceAll("");
    }
}
