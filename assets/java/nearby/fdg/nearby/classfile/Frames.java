package fdg.nearby.classfile;

import java.nio.ByteBuffer;

/** Moves a method's stack map frames along with its instructions. */
final class Frames {
    private static final int SAME_WITH_ONE = 64;
    private static final int SAME_WITH_ONE_EXTENDED = 247;
    private static final int SAME_EXTENDED = 251;
    private static final int FULL = 255;
    private static final int OBJECT = 7;
    private static final int UNINITIALISED = 8;

    private Frames() {}

    /** Reads on from the count of frames. Short forms become extended ones, which hold any distance. */
    static Bytes move(ByteBuffer in, Code code) {
        int count = in.getChar();
        Bytes out = new Bytes().u2(count);
        for (int offset = -1, previous = -1; count > 0; count--) {
            int kind = in.get() & 0xff;
            if (kind < SAME_WITH_ONE_EXTENDED) {
                offset += kind % SAME_WITH_ONE + 1;
                kind = kind < SAME_WITH_ONE ? SAME_EXTENDED : SAME_WITH_ONE_EXTENDED;
            } else {
                offset += in.getChar() + 1;
            }
            out.u1(kind).u2(code.landing(offset) - previous - 1);
            previous = code.landing(offset);
            if (kind == FULL) {
                // The locals, and then the stack.
                for (int list = 0; list < 2; list++) {
                    int types = in.getChar();
                    copyTypes(in, out.u2(types), types, code);
                }
            } else {
                copyTypes(in, out, kind == SAME_WITH_ONE_EXTENDED ? 1 : kind - SAME_EXTENDED, code);
            }
        }
        return out;
    }

    private static void copyTypes(ByteBuffer in, Bytes out, int count, Code code) {
        for (int type = 0; type < count; type++) {
            int tag = in.get();
            out.u1(tag);
            if (tag == OBJECT) {
                out.u2(in.getChar());
            } else if (tag == UNINITIALISED) {
                out.u2(code.moved(in.getChar()));
            }
        }
    }
}
