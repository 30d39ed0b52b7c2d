package fdg.nearby.classfile;

import java.util.List;

/**
 * Code to insert. It cannot branch, so the method's stack map frames stay true. A type is the first letter of
 * its descriptor.
 */
public final class Snippet {
    /** The most that any inserted code adds to the stack. */
    static final int STACK = 6;

    private static final String PRIMITIVES = "ZCBSIJFD";
    private static final String[] BOXES = {"Boolean", "Character", "Byte", "Short", "Integer", "Long", "Float", "Double"
    };
    private static final int ACONST_NULL = 1;
    private static final int ILOAD = 21;
    private static final int ISTORE = 54;
    private static final int AASTORE = 83;
    private static final int DUP2 = 92;
    private static final int ANEWARRAY = 189;

    final Bytes bytes = new Bytes();

    private final Pool pool;

    Snippet(Pool pool) {
        this.pool = pool;
    }

    public Snippet call(Class<?> owner, String name, String descriptor) {
        return invoke(Instruction.INVOKESTATIC, owner.getName().replace('.', '/'), name, descriptor);
    }

    public Snippet construct(String owner, String descriptor) {
        return invoke(Instruction.INVOKESPECIAL, owner, "<init>", descriptor);
    }

    public Snippet push(int value) {
        if (value == (short) value) {
            bytes.u1(Instruction.SIPUSH).s2(value);
        } else {
            bytes.u1(Instruction.LDC_W).u2(pool.addInteger(value));
        }
        return this;
    }

    public Snippet push(String text) {
        bytes.u1(Instruction.LDC_W).u2(pool.addString(text));
        return this;
    }

    /** Pushes the top of the stack again, boxed; null for the type {@code V}. */
    public Snippet copyTop(char type) {
        bytes.u1(type == 'V' ? ACONST_NULL : size(type) == 2 ? DUP2 : Instruction.DUP);
        return box(type);
    }

    /** Pushes, boxed, what is now in the static field that {@code store} will assign. */
    public Snippet oldValue(Instruction store) {
        bytes.u1(Instruction.GETSTATIC).u2(store.operand());
        return box(store.target().valueType());
    }

    /** Calls {@code owner.name(Object[], int)} with copies of the values atop the stack, and leaves those there. */
    public Snippet report(Code code, List<Character> types, Class<?> owner, String name, int number) {
        int[] slots = new int[types.size() + 1];
        slots[0] = code.firstSpareLocal();
        for (int value = 0; value < types.size(); value++) {
            slots[value + 1] = slots[value] + size(types.get(value));
        }
        code.needLocals(slots[types.size()]);
        for (int value = types.size() - 1; value >= 0; value--) {
            local(ISTORE, types.get(value), slots[value]);
        }
        push(types.size()).bytes.u1(ANEWARRAY).u2(pool.addClass("java/lang/Object"));
        for (int value = 0; value < types.size(); value++) {
            copyTop('L')
                    .push(value)
                    .local(ILOAD, types.get(value), slots[value])
                    .box(types.get(value))
                    .bytes
                    .u1(AASTORE);
        }
        push(number).call(owner, name, "([Ljava/lang/Object;I)V");
        for (int value = 0; value < types.size(); value++) {
            local(ILOAD, types.get(value), slots[value]);
        }
        return this;
    }

    /** The opcodes for long, float, double and references follow that for int. */
    private Snippet local(int intOpcode, char type, int slot) {
        int primitive = PRIMITIVES.indexOf(type);
        int opcode = intOpcode + (primitive < 0 ? 4 : Math.max(0, primitive - PRIMITIVES.indexOf('I')));
        if (slot > 0xff) {
            bytes.u1(Instruction.WIDE).u1(opcode).u2(slot);
        } else {
            bytes.u1(opcode).u1(slot);
        }
        return this;
    }

    private Snippet box(char type) {
        int primitive = PRIMITIVES.indexOf(type);
        if (primitive < 0) {
            return this;
        }
        String box = "java/lang/" + BOXES[primitive];
        return invoke(Instruction.INVOKESTATIC, box, "valueOf", "(" + type + ")L" + box + ";");
    }

    private Snippet invoke(int opcode, String owner, String name, String descriptor) {
        bytes.u1(opcode).u2(pool.addMethod(owner, name, descriptor));
        return this;
    }

    private static int size(char type) {
        return type == 'J' || type == 'D' ? 2 : 1;
    }
}
