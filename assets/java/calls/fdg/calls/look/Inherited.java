package fdg.calls.look;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Calls a getter as the JDK wrote it, whatever a subclass has put in its place. */
final class Inherited {
    private static final Map<String, MethodHandle> HANDLES = new ConcurrentHashMap<>();

    private Inherited() {}

    static <T> T get(Object owner, String name, Class<T> result) {
        Class<?> base = JdkValues.base(owner.getClass());
        try {
            MethodHandle handle = HANDLES.get(base.getName() + name);
            if (handle == null) {
                MethodHandles.Lookup trusted =
                        (MethodHandles.Lookup) Fields.get(MethodHandles.Lookup.class, "IMPL_LOOKUP", null);
                handle = trusted.findSpecial(
                        base, name, MethodType.methodType(base.getMethod(name).getReturnType()), base);
                HANDLES.put(base.getName() + name, handle);
            }
            return result.cast(handle.invoke(owner));
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }
}
