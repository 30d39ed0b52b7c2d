package fdg.events;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;

/** Implements a framework's listener interfaces, whichever methods its version has. */
abstract class Callbacks implements InvocationHandler {
    abstract void on(String event, Object[] arguments);

    final Object implementing(Class<?>... interfaces) {
        return Proxy.newProxyInstance(interfaces[0].getClassLoader(), interfaces, this);
    }

    @Override
    public final Object invoke(Object proxy, Method method, Object[] arguments) {
        switch (method.getName()) {
            case "equals":
                return proxy == arguments[0];
            case "hashCode":
                return System.identityHashCode(proxy);
            case "toString":
                return getClass().getName();
            case "isEnabled":
                return true;
            default:
                on(method.getName(), arguments);
                return null;
        }
    }
}
