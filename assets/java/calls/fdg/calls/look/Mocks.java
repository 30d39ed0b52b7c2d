package fdg.calls.look;

import fdg.agent.Agent;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.regex.Pattern;

/** Tells mocks and proxies from real objects, without calling them. */
public final class Mocks {
    private static final Pattern MOCK = Pattern.compile("MockitoMock|ByMockito|SpockMock|EasyMock|jmock|mockk");
    private static final Pattern PROXY = Pattern.compile("CGLIB\\$\\$|\\$HibernateProxy|\\$\\$_jvst|\\$ByteBuddy\\$");
    private static final Pattern MOCK_HANDLER = Pattern.compile("org\\.(spockframework|easymock|jmock)\\.");
    private static final String INLINE_ADVICE = "org.mockito.internal.creation.bytebuddy.MockMethodAdvice";
    private static final Method MOCKITO_IS_MOCK = findMockito();

    private static final ClassValue<Boolean> IS_MOCK_CLASS = new ClassValue<Boolean>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return MOCK.matcher(type.getName()).find();
        }
    };

    private static final ClassValue<Boolean> IS_PROXY_CLASS = new ClassValue<Boolean>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return Proxy.isProxyClass(type) || PROXY.matcher(type.getName()).find();
        }
    };

    private static volatile boolean inlineMocksExist;

    private Mocks() {}

    private static Method findMockito() {
        try {
            return Class.forName("org.mockito.internal.util.MockUtil", false, ClassLoader.getSystemClassLoader())
                    .getMethod("isMock", Object.class);
        } catch (ReflectiveOperationException | LinkageError notUsed) {
            return null;
        }
    }

    public static boolean isMock(Object value) {
        if (value == null) {
            return false;
        }
        Class<?> type = value.getClass();
        if (Proxy.isProxyClass(type)) {
            return MOCK_HANDLER
                    .matcher(Proxy.getInvocationHandler(value).getClass().getName())
                    .find();
        }
        return IS_MOCK_CLASS.get(type) || isInlineMock(value);
    }

    /** Mockito can change a class in place, and then only it knows which objects are mocks. */
    private static boolean isInlineMock(Object value) {
        // Asking would start Mockito in a test that has not.
        if (MOCKITO_IS_MOCK == null || value instanceof Class || !inlineMocksExist) {
            return false;
        }
        try {
            return (Boolean) MOCKITO_IS_MOCK.invoke(null, value);
        } catch (ReflectiveOperationException | RuntimeException tooOld) {
            return false;
        }
    }

    /** Call this before looking at a call's values. It is too slow to do for each object. */
    static void noticeInlineMocks() {
        if (MOCKITO_IS_MOCK != null && !inlineMocksExist) {
            for (Class<?> loaded : Agent.instrumentation.getAllLoadedClasses()) {
                inlineMocksExist |= loaded.getName().equals(INLINE_ADVICE);
            }
        }
    }

    static boolean isProxy(Class<?> type) {
        return IS_PROXY_CLASS.get(type);
    }

    /** The class or interface that a mock or proxy stands in for. */
    static Class<?> imitated(Class<?> type) {
        if (!IS_MOCK_CLASS.get(type) && !isProxy(type)) {
            return type;
        }
        boolean isOfInterface = type.getSuperclass() == Object.class || type.getSuperclass() == Proxy.class;
        return isOfInterface && type.getInterfaces().length > 0 ? type.getInterfaces()[0] : type.getSuperclass();
    }
}
