package fdg.calls.look;

import fdg.Reflect;
import fdg.agent.Agent;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.regex.Pattern;

/** Tells mocks and proxies from real objects, without calling them. */
public final class Mocks {
    private static final Pattern MOCK =
            Pattern.compile("MockitoMock|ByMockito|SpockMock|EasyMock|jmock|\\$Subclass\\d+$");
    private static final Pattern PROXY = Pattern.compile("CGLIB\\$\\$|\\$HibernateProxy|\\$\\$_jvst|\\$ByteBuddy\\$");
    private static final Pattern MOCK_HANDLER = Pattern.compile("org\\.(spockframework|easymock|jmock)\\.");
    private static final String INLINE_ADVICE = "org.mockito.internal.creation.bytebuddy.MockMethodAdvice";
    private static final String MOCKK_STUB = "io.mockk.impl.stub.MockKStub";
    private static final boolean HAS_MOCKK =
            ClassLoader.getSystemResource(MOCKK_STUB.replace('.', '/') + ".class") != null;
    private static final Method MOCKITO_IS_MOCK = findMockito("isMock");
    private static final Method MOCKITO_IS_SPY = findMockito("isSpy");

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
    /** Null until the test has made a mock with MockK. */
    private static volatile Object mockKFactory;

    private Mocks() {}

    private static Method findMockito(String name) {
        try {
            return Class.forName("org.mockito.internal.util.MockUtil", false, ClassLoader.getSystemClassLoader())
                    .getMethod(name, Object.class);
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
        return IS_MOCK_CLASS.get(type) || isInlineMock(value) || isMockK(value);
    }

    /** Mockito can change a class in place, and then only it knows which objects are mocks. */
    private static boolean isInlineMock(Object value) {
        // Asking would start Mockito in a test that has not.
        return inlineMocksExist && !(value instanceof Class) && mockitoSays(MOCKITO_IS_MOCK, value);
    }

    /** MockK changes a class in place too. */
    private static boolean isMockK(Object value) {
        return mockKFactory != null && (Boolean) Reflect.call(mockKFactory, "isMock", value);
    }

    /** Takes a mock. A spy runs the real code, on fields of its own. */
    static boolean isSpy(Object mock) {
        return (inlineMocksExist || mock.getClass().getName().contains("Mockito")) && mockitoSays(MOCKITO_IS_SPY, mock);
    }

    private static boolean mockitoSays(Method question, Object value) {
        try {
            return question != null && (Boolean) question.invoke(null, value);
        } catch (ReflectiveOperationException | RuntimeException tooOld) {
            return false;
        }
    }

    /** Call this before looking at a call's values. It is too slow to do for each object. */
    static void noticeInlineMocks() {
        boolean isUnknown = MOCKITO_IS_MOCK != null && !inlineMocksExist;
        if (isUnknown && Agent.hasNewClasses || HAS_MOCKK && mockKFactory == null) {
            Agent.hasNewClasses = false;
            for (Class<?> loaded : Agent.instrumentation.getAllLoadedClasses()) {
                inlineMocksExist |= loaded.getName().equals(INLINE_ADVICE);
                mockKFactory = loaded.getName().equals(MOCKK_STUB) ? findMockK(loaded) : mockKFactory;
            }
        }
    }

    private static Object findMockK(Class<?> stub) {
        try {
            Object companion = Class.forName("io.mockk.MockKGateway", true, stub.getClassLoader())
                    .getField("Companion")
                    .get(null);
            return Reflect.call(Reflect.call(Reflect.call(companion, "getImplementation"), "invoke"), "getMockFactory");
        } catch (ReflectiveOperationException | RuntimeException anotherVersion) {
            return null;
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
