package fdg.launch;

import fdg.Listener;

/** Runs tests through one framework. Each is compiled against the project's own copy. */
public interface Framework {
    /** Returns whether the class is this framework's alone, so that no other need look at it. */
    boolean run(Class<?> testClass, Selection selection, Listener listener) throws Exception;
}
