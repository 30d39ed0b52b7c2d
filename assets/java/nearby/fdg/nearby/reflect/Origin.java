package fdg.nearby.reflect;

/** Where a class comes from. */
public enum Origin {
    PROGRAM,
    TEST,
    LIBRARY,
    JDK;

    /** A class loader that knows where each of its classes came from. */
    public interface Known {
        Origin originOf(String className);
    }

    /** What runs the tests is shared with this helper, and is neither guarded nor recorded. */
    private static final String[] RUNNERS = {
        "fdg.", "junit.", "org.junit.", "org.opentest4j.", "org.hamcrest.", "org.testng."
    };

    public static boolean isRunner(String className) {
        for (String prefix : RUNNERS) {
            if (className.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }

    public static Origin of(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        if (loader instanceof Known) {
            return ((Known) loader).originOf(type.getName());
        }
        return loader == null || loader == ClassLoader.getSystemClassLoader().getParent() ? JDK : LIBRARY;
    }
}
