package fdg;

/** What a test framework reports. */
public interface Listener {
    /** A group of tests starts: what runs before its first test is set-up that they all share. */
    default void enterGroup() {}

    default void leaveGroup() {}

    /** For frameworks that do not announce groups: what has run since the last test set up a new one. */
    default void replaceGroup() {}

    /** The id is the framework's own; the name is {@code pkg.Class::method[invocation]}. */
    default void begin(String id, String name) {}

    /** The failure is null for a test that passed. */
    void end(Throwable failure);

    /** The test that began was disabled, or an assumption of it did not hold. */
    default void skip() {}

    /** Tests could not be found or started. This says nothing about the program. */
    void problem(String where, Throwable cause);

    /** A failure outside any one test, in a class's set-up or tear-down. */
    default void failClass(String className, Throwable failure) {
        begin(className, className + "::(class)");
        end(failure);
    }
}
