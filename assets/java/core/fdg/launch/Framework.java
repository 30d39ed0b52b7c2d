package fdg.launch;

import fdg.Listener;

/** Runs tests through one framework. Each is compiled against the project's own copy. */
public interface Framework {
    /** Returns whether the class is this framework's alone, so that no other need look at it. */
    boolean run(Class<?> testClass, Selection selection, Listener listener) throws Exception;

    /** Whether it can start this test without being given a class, and so in one run with other classes' tests. */
    default boolean finds(Step step) {
        return false;
    }

    /** Runs tests that it {@link #finds}. */
    default void run(ClassLoader loader, Selection selection, Listener listener) throws Exception {
        throw new UnsupportedOperationException();
    }
}
