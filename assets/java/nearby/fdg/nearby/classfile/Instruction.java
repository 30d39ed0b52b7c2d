package fdg.nearby.classfile;

import java.nio.ByteBuffer;

/** One instruction, and the code to be inserted around it. */
public final class Instruction {
    public static final int POP = 87;
    public static final int POP2 = 88;
    public static final int DUP = 89;
    public static final int RETURN = 177;
    public static final int GETSTATIC = 178;
    public static final int PUTSTATIC = 179;
    public static final int GETFIELD = 180;
    public static final int PUTFIELD = 181;
    public static final int INVOKESPECIAL = 183;
    public static final int INVOKESTATIC = 184;
    public static final int NEW = 187;

    static final int SIPUSH = 17;
    static final int LDC_W = 19;
    static final int WIDE = 196;

    private static final int BIPUSH = 16;
    private static final int LDC = 18;
    private static final int LDC2_W = 20;
    private static final int IINC = 132;
    private static final int IFEQ = 153;
    private static final int JSR = 168;
    private static final int TABLESWITCH = 170;
    private static final int LOOKUPSWITCH = 171;
    private static final int INVOKEVIRTUAL = 182;
    private static final int INVOKEINTERFACE = 185;
    private static final int IFNULL = 198;
    private static final int GOTO_W = 200;

    /** By opcode, 32 to a row. A switch or a wide instruction has 0, as its length varies. */
    private static final String LENGTHS = ""
            + "11111111111111112323322222111111"
            + "11111111111111111111112222211111"
            + "11111111111111111111111111111111"
            + "11111111111111111111111111111111"
            + "11113111111111111111111113333333"
            + "33333333320011111133333335532311"
            + "3311043355";

    public final int opcode;
    /** 0 where it is unknown. */
    public int line;
    /** An exception handler starts here. */
    public boolean handles;

    /** Where it was in its method. */
    final int offset;
    /** Where jumps to it now land, ahead of what was inserted. */
    int landing;
    /** Where it now is. */
    int moved;

    private final ByteBuffer file;
    private final Pool pool;
    private final int place;
    private Snippet before;
    private Snippet instead;
    private Snippet after;

    Instruction(ByteBuffer file, Pool pool, int codeStart, int offset) {
        this.file = file;
        this.pool = pool;
        this.offset = offset;
        place = codeStart + offset;
        opcode = file.get(place) & 0xff;
    }

    /** Runs first, however the instruction is reached. */
    public Snippet before() {
        return before = before == null ? new Snippet(pool) : before;
    }

    /** Takes the instruction's place. */
    public Snippet instead() {
        return instead = new Snippet(pool);
    }

    public Snippet after() {
        return after = after == null ? new Snippet(pool) : after;
    }

    public boolean isCall() {
        return opcode >= INVOKEVIRTUAL && opcode <= INVOKEINTERFACE;
    }

    public boolean usesField() {
        return opcode >= GETSTATIC && opcode <= PUTFIELD;
    }

    public boolean jumpsBack() {
        return isShortJump() && file.getShort(place + 1) <= 0 || isLongJump() && file.getInt(place + 1) <= 0;
    }

    /** What it calls, or the field that it uses. */
    public Reference target() {
        return pool.reference(operand());
    }

    /** The string or the number that it pushes; null if it pushes none, or one of the smallest. */
    public Object constant() {
        switch (opcode) {
            case BIPUSH:
                return (int) file.get(place + 1);
            case SIPUSH:
                return (int) file.getShort(place + 1);
            case LDC:
                return pool.value(file.get(place + 1) & 0xff);
            case LDC_W:
            case LDC2_W:
                return pool.value(operand());
            default:
                return null;
        }
    }

    int operand() {
        return file.getChar(place + 1);
    }

    boolean isChanged() {
        return before != null || instead != null || after != null;
    }

    /** Were it to stand at {@code at}, on which a switch's padding depends. */
    int length(int at) {
        if (opcode == WIDE) {
            return (file.get(place + 1) & 0xff) == IINC ? 6 : 4;
        } else if (opcode == TABLESWITCH) {
            return 1 + padding(at) + 12 + 4 * (file.getInt(table() + 8) - file.getInt(table() + 4) + 1);
        } else if (opcode == LOOKUPSWITCH) {
            return 1 + padding(at) + 8 + 8 * file.getInt(table() + 4);
        }
        return LENGTHS.charAt(opcode) - '0';
    }

    /** Settles it at {@code at}, and returns where the next goes. */
    int settle(int at) {
        landing = at;
        moved = at + size(before);
        return moved + (instead == null ? length(moved) : size(instead)) + size(after);
    }

    /** Once every instruction is settled. */
    void write(Bytes out, Code code) {
        if (before != null) {
            out.add(before.bytes);
        }
        if (instead != null) {
            out.add(instead.bytes);
        } else if (isShortJump()) {
            out.u1(opcode).s2(jump(file.getShort(place + 1), code));
        } else if (isLongJump()) {
            out.u1(opcode).u4(jump(file.getInt(place + 1), code));
        } else if (opcode == TABLESWITCH || opcode == LOOKUPSWITCH) {
            writeSwitch(out, code);
        } else {
            out.copy(file, place, place + length(offset));
        }
        if (after != null) {
            out.add(after.bytes);
        }
    }

    private void writeSwitch(Bytes out, Code code) {
        out.u1(opcode).write(new byte[3], 0, padding(moved));
        for (int word = 0, at = table(); at < place + length(offset); word++, at += 4) {
            boolean isJump = word == 0 || word >= 3 && (opcode == TABLESWITCH || word % 2 == 1);
            out.u4(isJump ? jump(file.getInt(at), code) : file.getInt(at));
        }
    }

    private int jump(int distance, Code code) {
        return code.landing(offset + distance) - moved;
    }

    private boolean isShortJump() {
        return opcode >= IFEQ && opcode <= JSR || opcode >= IFNULL && opcode < GOTO_W;
    }

    private boolean isLongJump() {
        return opcode >= GOTO_W;
    }

    private int table() {
        return place + 1 + padding(offset);
    }

    private static int padding(int at) {
        return 3 - at % 4;
    }

    private static int size(Snippet snippet) {
        return snippet == null ? 0 : snippet.bytes.size();
    }
}
