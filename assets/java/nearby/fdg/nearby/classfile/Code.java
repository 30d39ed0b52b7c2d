package fdg.nearby.classfile;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A method's code. Once changed, it keeps its handlers, lines and frames, and loses its locals' names. */
public final class Code {
    public final Reference method;
    public final List<Instruction> instructions = new ArrayList<>();

    /** Where the attribute is in the file, from its length on. */
    final int start;

    final int end;

    private final ByteBuffer file;
    private final Pool pool;
    private final int stack;
    private final int locals;
    private final Instruction[] byOffset;
    private final int handlers;
    private int neededLocals;
    private int newLength;

    /** Reads on from the attribute's length. */
    Code(Reference method, ByteBuffer file, Pool pool) {
        this.method = method;
        this.file = file;
        this.pool = pool;
        start = file.position();
        end = start + 4 + file.getInt();
        stack = file.getChar();
        locals = file.getChar();
        byOffset = new Instruction[file.getInt()];
        for (int offset = 0; offset < byOffset.length; offset += byOffset[offset].length(offset)) {
            byOffset[offset] = new Instruction(file, pool, file.position(), offset);
            instructions.add(byOffset[offset]);
        }
        Bytes.skip(file, byOffset.length);
        handlers = file.position();
        for (int count = file.getChar(); count > 0; count--) {
            byOffset[file.getChar(file.position() + 4)].handles = true;
            Bytes.skip(file, 8);
        }
        readLines();
    }

    private void readLines() {
        for (int attributes = file.getChar(); attributes > 0; attributes--) {
            boolean isLines = pool.text(file.getChar()).equals("LineNumberTable");
            int length = file.getInt();
            for (int at = file.position() + 2; isLines && at < file.position() + length; at += 4) {
                Instruction first = byOffset[file.getChar(at)];
                if (first != null) {
                    first.line = file.getChar(at + 2);
                }
            }
            Bytes.skip(file, length);
        }
        int line = 0;
        for (Instruction instruction : instructions) {
            line = instruction.line == 0 ? line : instruction.line;
            instruction.line = line;
        }
    }

    /** Whether the constructor call at {@code index} belongs to {@code new}, and so leaves its object on the stack. */
    public boolean leavesNewObject(int index) {
        int open = 1;
        for (int at = index - 1; at >= 0; at--) {
            Instruction earlier = instructions.get(at);
            if (earlier.opcode == Instruction.INVOKESPECIAL
                    && earlier.target().name.equals("<init>")) {
                open++;
            } else if (earlier.opcode == Instruction.NEW && --open == 0) {
                return instructions.get(at + 1).opcode == Instruction.DUP;
            }
        }
        return false;
    }

    int firstSpareLocal() {
        return locals;
    }

    void needLocals(int count) {
        neededLocals = Math.max(neededLocals, count);
    }

    boolean isChanged() {
        return instructions.stream().anyMatch(Instruction::isChanged);
    }

    /** Where a jump to the old offset now lands. */
    int landing(int offset) {
        return offset == byOffset.length ? newLength : byOffset[offset].landing;
    }

    /** Where the instruction from the old offset now is. */
    int moved(int offset) {
        return byOffset[offset].moved;
    }

    Bytes write() {
        newLength = 0;
        for (Instruction instruction : instructions) {
            newLength = instruction.settle(newLength);
        }
        Bytes out = new Bytes()
                .u2(stack + Snippet.STACK)
                .u2(Math.max(locals, neededLocals))
                .u2(0)
                .u2(newLength);
        instructions.forEach(instruction -> instruction.write(out, this));

        file.position(handlers);
        int count = file.getChar();
        for (out.u2(count); count > 0; count--) {
            out.u2(landing(file.getChar()))
                    .u2(landing(file.getChar()))
                    .u2(landing(file.getChar()))
                    .u2(file.getChar());
        }
        return writeAttributes(out);
    }

    private Bytes writeAttributes(Bytes out) {
        Bytes attributes = new Bytes();
        int kept = 0;
        for (int count = file.getChar(); count > 0; count--) {
            int name = file.getChar();
            int next = file.getInt() + file.position();
            boolean isFrames = pool.text(name).equals("StackMapTable");
            if (isFrames || pool.text(name).equals("LineNumberTable")) {
                attributes.u2(name).addSized(isFrames ? Frames.move(file, this) : moveLines());
                kept++;
            }
            file.position(next);
        }
        return out.u2(kept).add(attributes);
    }

    private Bytes moveLines() {
        int count = file.getChar();
        Bytes out = new Bytes().u2(count);
        for (; count > 0; count--) {
            Instruction first = byOffset[file.getChar()];
            out.u2(first == null ? 0 : first.landing).u2(file.getChar());
        }
        return out;
    }
}
