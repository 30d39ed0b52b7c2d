package fdg.nearby;

/** Where a class comes from. */
enum Origin {
    PROGRAM,
    TEST,
    LIBRARY,
    JDK;

    static Origin of(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        if (loader instanceof Loader) {
            return ((Loader) loader).originOf(type.getName());
        }
        return loader == null || loader == ClassLoader.getSystemClassLoader().getParent() ? JDK : LIBRARY;
    }
}
