package fdg.nearby.classfile;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A class file into whose methods straight-line code can be inserted. All else is copied as it stands, so any
 * version of the format will do, and nothing but the JDK is needed.
 */
public final class ClassFile {
    /** What was inserted no longer fits the format's 16-bit offsets or counts. */
    public static final class TooLarge extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    /** The magic number and the version. */
    private static final int HEADER = 8;

    /** Those that have code. */
    public final List<Code> methods = new ArrayList<>();

    private final ByteBuffer file;
    private final Pool pool;
    private final int afterPool;

    public ClassFile(byte[] bytes) {
        file = ByteBuffer.wrap(bytes);
        Bytes.skip(file, HEADER);
        pool = new Pool(file);
        afterPool = file.position();
        Bytes.skip(file, 2);
        String name = pool.className(file.getChar());
        Bytes.skip(file, 2);
        Bytes.skip(file, 2 * file.getChar());
        // The fields, and then the methods.
        readMembers(name);
        readMembers(name);
    }

    private void readMembers(String owner) {
        for (int members = file.getChar(); members > 0; members--) {
            Bytes.skip(file, 2);
            Reference member = new Reference(owner, pool.text(file.getChar()), pool.text(file.getChar()));
            for (int attributes = file.getChar(); attributes > 0; attributes--) {
                if (pool.text(file.getChar()).equals("Code")) {
                    methods.add(new Code(member, file, pool));
                } else {
                    Bytes.skip(file, file.getInt());
                }
            }
        }
    }

    public byte[] toBytes() {
        Bytes out = new Bytes().copy(file, 0, HEADER);
        pool.write(out);
        int copied = afterPool;
        for (Code method : methods) {
            if (method.isChanged()) {
                out.copy(file, copied, method.start).addSized(method.write());
                copied = method.end;
            }
        }
        return out.copy(file, copied, file.limit()).toByteArray();
    }
}
