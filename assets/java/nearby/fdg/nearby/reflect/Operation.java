package fdg.nearby.reflect;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;

/** Something that a statement can do with its inputs. A receiver is the first input. */
public final class Operation {
    public enum Kind {
        CALL,
        NEW,
        GET,
        SET,
        /** Makes an array of its inputs. */
        ARRAY,
        /** Gives its input back, to see what earlier calls did to it. */
        LOOK
    }

    public final Kind kind;
    /** The class that source would name: the member's, or the array's. */
    public final Class<?> owner;
    /** Null for an array or a look. */
    public final Member member;

    private final List<Class<?>> inputTypes = new ArrayList<>();
    private final String key;
    private boolean opened;

    private Operation(Kind kind, Class<?> owner, Member member) {
        this.kind = kind;
        this.owner = owner;
        this.member = member;
        if (hasReceiver() || kind == Kind.LOOK) {
            inputTypes.add(owner);
        }
        if (member instanceof Executable) {
            inputTypes.addAll(Arrays.asList(((Executable) member).getParameterTypes()));
        } else if (kind == Kind.SET) {
            inputTypes.add(((Field) member).getType());
        }
        key = member == null
                ? kind + owner.getName()
                : member.getDeclaringClass().getName() + '.' + name() + Members.descriptor(member);
    }

    public static Operation of(Kind kind, Class<?> owner, Member member) {
        boolean throughTest = member != null && Origin.of(owner) == Origin.TEST;
        boolean unnamed = member != null
                && !Modifier.isPublic(owner.getModifiers())
                && Modifier.isPublic(member.getDeclaringClass().getModifiers());
        return new Operation(kind, throughTest || unnamed ? member.getDeclaringClass() : owner, member);
    }

    /** Calls a method or a constructor, or reads a field. */
    public static Operation using(Class<?> owner, Member member) {
        return of(member instanceof Method ? Kind.CALL : member instanceof Field ? Kind.GET : Kind.NEW, owner, member);
    }

    /** A public method or constructor of the JDK. */
    public static Operation jdk(Class<?> owner, String name, Class<?>... parameters) {
        try {
            return using(
                    owner,
                    name.equals("<init>") ? owner.getConstructor(parameters) : owner.getMethod(name, parameters));
        } catch (NoSuchMethodException missing) {
            throw new IllegalStateException(missing);
        }
    }

    public boolean hasReceiver() {
        return member != null && kind != Kind.NEW && !Modifier.isStatic(member.getModifiers());
    }

    /** Whether this changes a default of the whole JVM, of a kind that is put back after each run. */
    public boolean isJvmSetting() {
        return (owner == Locale.class || owner == TimeZone.class || owner == System.class)
                && name().matches("set(Default|Property|Out|Err)");
    }

    public boolean isInvocation() {
        return kind == Kind.CALL || kind == Kind.NEW;
    }

    /** As in class files. */
    public String name() {
        return kind == Kind.NEW ? "<init>" : member == null ? "" : member.getName();
    }

    /** {@code class.name(descriptor)}. */
    public String key() {
        return key;
    }

    /** Such as {@code Soundex.map} or {@code new Day}. */
    public String title() {
        return kind == Kind.NEW || member == null
                ? "new " + owner.getSimpleName()
                : owner.getSimpleName() + '.' + name();
    }

    public Origin origin() {
        return member == null ? Origin.JDK : Origin.of(member.getDeclaringClass());
    }

    public Hazard hazard() {
        return isInvocation()
                ? Hazard.of(owner.getName().replace('.', '/'), name(), Members.descriptor(member))
                : Hazard.NONE;
    }

    /** Not for an array, which takes any number. */
    public int inputCount() {
        return inputTypes.size();
    }

    public Class<?> inputType(int input) {
        return kind == Kind.ARRAY ? owner.getComponentType() : inputTypes.get(input);
    }

    public Class<?> resultType() {
        switch (kind) {
            case CALL:
                return ((Method) member).getReturnType();
            case GET:
                return ((Field) member).getType();
            case SET:
                return void.class;
            default:
                return owner;
        }
    }

    /** The method that runs on this receiver, which may override this one. */
    public Operation on(Object receiver) {
        if (kind != Kind.CALL || !hasReceiver() || receiver == null || Modifier.isPrivate(member.getModifiers())) {
            return this;
        }
        Method override = Members.override(receiver.getClass(), (Method) member);
        return override == null || override.equals(member)
                ? this
                : new Operation(kind, override.getDeclaringClass(), override);
    }

    /** What the code throws comes wrapped in an {@link java.lang.reflect.InvocationTargetException}. */
    public Object apply(Object[] inputs) throws ReflectiveOperationException {
        if (!opened && origin() != Origin.JDK) {
            ((AccessibleObject) member).setAccessible(true);
            opened = true;
        }
        Object receiver = hasReceiver() ? inputs[0] : null;
        switch (kind) {
            case CALL:
                return ((Method) member)
                        .invoke(receiver, Arrays.copyOfRange(inputs, hasReceiver() ? 1 : 0, inputs.length));
            case NEW:
                return ((Constructor<?>) member).newInstance(inputs);
            case GET:
                return ((Field) member).get(receiver);
            case SET:
                ((Field) member).set(receiver, inputs[inputs.length - 1]);
                return null;
            case ARRAY:
                Object array = Array.newInstance(owner.getComponentType(), inputs.length);
                for (int index = 0; index < inputs.length; index++) {
                    Array.set(array, index, inputs[index]);
                }
                return array;
            default:
                return inputs[0];
        }
    }
}
