package fdg.nearby.classfile;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/** Big-endian output. A number too large for its field throws {@link ClassFile.TooLarge}. */
final class Bytes extends ByteArrayOutputStream {
    static void skip(ByteBuffer in, int count) {
        in.position(in.position() + count);
    }

    Bytes u1(int value) {
        write(value);
        return this;
    }

    Bytes u2(int value) {
        if (value != (char) value) {
            throw new ClassFile.TooLarge();
        }
        return u1(value >> 8).u1(value);
    }

    Bytes s2(int value) {
        if (value != (short) value) {
            throw new ClassFile.TooLarge();
        }
        return u2((char) value);
    }

    Bytes u4(int value) {
        return u2(value >>> 16).u2((char) value);
    }

    Bytes copy(ByteBuffer from, int start, int end) {
        write(from.array(), start, end - start);
        return this;
    }

    Bytes add(Bytes more) {
        write(more.buf, 0, more.count);
        return this;
    }

    /** With its length first, as an attribute has it. */
    Bytes addSized(Bytes more) {
        return u4(more.count).add(more);
    }
}
