package fdg.nearby;

import fdg.nearby.classfile.ClassFile;
import fdg.nearby.classfile.Code;
import fdg.nearby.classfile.Instruction;
import fdg.nearby.classfile.Reference;

/** Makes a class report to the {@link Recorder}, the {@link Meter}, the {@link Fence} and {@link Statics}. */
final class Rewriter {
    private final Suspects suspects;
    private final Dictionary dictionary;

    Rewriter(Suspects suspects, Dictionary dictionary) {
        this.suspects = suspects;
        this.dictionary = dictionary;
    }

    byte[] rewrite(byte[] code, Origin origin) {
        try {
            return rewrite(code, origin, true);
        } catch (ClassFile.TooLarge withRecording) {
            return rewrite(code, origin, false);
        }
    }

    private byte[] rewrite(byte[] bytes, Origin origin, boolean recorded) {
        ClassFile file = new ClassFile(bytes);
        for (Code code : file.methods) {
            boolean isSuspect = suspects.contains(code.method.dottedName() + code.method.descriptor);
            boolean isInitialiser = code.method.name.equals("<clinit>");
            if (isSuspect) {
                dictionary.borrowFrom(code);
            }
            if (!isInitialiser) {
                meter(code, origin == Origin.PROGRAM);
            } else if (origin != Origin.TEST) {
                markInitialiser(code);
            }
            if (recorded && (origin == Origin.TEST || isSuspect && !isInitialiser)) {
                new CallSites(code, origin == Origin.TEST).record();
            }
            for (int index = 0; index < code.instructions.size(); index++) {
                if (code.instructions.get(index).isCall()) {
                    fence(code, index);
                }
            }
        }
        return file.toBytes();
    }

    private static void meter(Code code, boolean inProgram) {
        if (inProgram) {
            code.instructions.get(0).before().call(Meter.class, "tick", "()V");
        }
        for (Instruction instruction : code.instructions) {
            if (instruction.jumpsBack()) {
                instruction.before().call(Meter.class, "tick", "()V");
            } else if (inProgram && instruction.opcode == Instruction.PUTSTATIC) {
                instruction
                        .before()
                        .oldValue(instruction)
                        .push(instruction.target().dottedName())
                        .call(Statics.class, "writing", "(Ljava/lang/Object;Ljava/lang/String;)V");
            }
        }
    }

    private static void markInitialiser(Code code) {
        code.instructions.get(0).before().call(Meter.class, "enterInitialiser", "()V");
        for (Instruction instruction : code.instructions) {
            if (instruction.opcode == Instruction.RETURN) {
                instruction.before().call(Meter.class, "leaveInitialiser", "()V");
            }
        }
    }

    private static void fence(Code code, int index) {
        Instruction call = code.instructions.get(index);
        Reference target = call.target();
        switch (Hazard.of(target.owner, target.name, target.descriptor)) {
            case EXIT:
                call.before().call(Fence.class, "exit", "()V");
                break;
            case URL:
                call.before().copyTop('L').call(Fence.class, "open", "(Ljava/net/URL;)V");
                break;
            case OUTSIDE:
                call.before().call(Fence.class, "outside", "()V");
                break;
            case SYSTEM_CLOCK:
                call.instead().call(Fence.class, target.name, target.descriptor);
                break;
            case NEW_DATE:
                call.instead().call(Fence.class, "currentTimeMillis", "()J").construct(target.owner, "(J)V");
                break;
            case NEW_CALENDAR:
                if (!target.name.equals("<init>") || code.leavesNewObject(index)) {
                    call.after().copyTop('L').call(Fence.class, "present", "(Ljava/util/Calendar;)V");
                }
                break;
            case FIXED_CLOCK:
                call.before().call(Fence.class, "fixedClock", "()V");
                break;
            case CHANCE:
                call.before().call(Fence.class, "chance", "()V");
                break;
            default:
                break;
        }
    }
}
