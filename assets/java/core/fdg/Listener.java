package fdg;

/** What a test framework reports, in terms that all of them share. */
public interface Listener {
    /** For {@link #prepare}: what runs now is set-up for every test. */
    String EVERY_CLASS = "";

    /**
     * What runs from now until the next event prepares this class's tests, which may run much later. With null,
     * that stops.
     */
    default void prepare(String className) {}

    /** A class starts, in a framework that does not say when it ends. */
    default void beginClass(String className) {}

    /** As {@link #beginClass}, but noticed late: what has run since the last test was its set-up. */
    default void noticeClass(String className) {}

    /** A group of tests starts: what runs before its first test is set-up that they all share. */
    default void enterGroup(String classNameOrNull) {}

    default void leaveGroup() {}

    /** The class that the framework was asked to run for the next test: a suite, an outer class, or its own. */
    default void root(String className) {}

    /** The id is the framework's own; the name is {@code pkg.Class::method[invocation]}. */
    default void begin(String id, String name) {}

    /** The label is what the framework shows, such as a parameterized test's values. */
    default void begin(String id, String name, String label) {
        begin(id, name);
    }

    /** The failure is null for a test that passed. */
    void end(Throwable failure);

    /** The test that began was disabled, or an assumption of it did not hold. */
    default void skip() {}

    /** Tests could not be found or started. This says nothing about the program. */
    void problem(String where, Throwable cause);

    /** Tests that would have overlapped are being run one at a time. */
    default void serialised() {}

    /** A failure outside any one test, in a class's set-up or tear-down. */
    default void failClass(String className, Throwable failure) {
        begin(className, className + "::(class)", "");
        end(failure);
    }
}
