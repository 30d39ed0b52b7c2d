package fdg.nearby.load;

import fdg.nearby.classfile.ClassFile;
import fdg.nearby.classfile.Code;
import fdg.nearby.classfile.Instruction;
import fdg.nearby.classfile.Reference;
import fdg.nearby.guard.Nondeterminism;
import fdg.nearby.guard.SideEffectGuard;
import fdg.nearby.guard.StaticState;
import fdg.nearby.guard.WorkBudget;
import fdg.nearby.record.Recorder;
import fdg.nearby.reflect.Hazard;
import fdg.nearby.reflect.Origin;
import fdg.nearby.replay.SuspectLines;
import fdg.nearby.seed.BorrowedLiterals;

/** Makes a class report to the {@link Recorder}, and to the guards of {@code fdg.nearby.guard}. */
public final class Rewriter {
    private final SuspectLines suspects;
    private final BorrowedLiterals borrowed;

    public Rewriter(SuspectLines suspects, BorrowedLiterals borrowed) {
        this.suspects = suspects;
        this.borrowed = borrowed;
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
                borrowed.borrowFrom(code);
            }
            if (!isInitialiser) {
                meter(code, origin == Origin.PROGRAM);
            } else if (origin != Origin.TEST) {
                markInitialiser(code);
            }
            if (recorded && origin == Origin.TEST) {
                new CallSites(code).record();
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
            code.instructions.get(0).before().call(WorkBudget.class, "tick", "()V");
        }
        for (Instruction instruction : code.instructions) {
            if (instruction.jumpsBack()) {
                instruction.before().call(WorkBudget.class, "tick", "()V");
            } else if (inProgram && instruction.opcode == Instruction.PUTSTATIC) {
                instruction
                        .before()
                        .oldValue(instruction)
                        .push(instruction.target().dottedName())
                        .call(StaticState.class, "writing", "(Ljava/lang/Object;Ljava/lang/String;)V");
            }
        }
    }

    private static void markInitialiser(Code code) {
        code.instructions.get(0).before().call(WorkBudget.class, "enterInitialiser", "()V");
        for (Instruction instruction : code.instructions) {
            if (instruction.opcode == Instruction.RETURN) {
                instruction.before().call(WorkBudget.class, "leaveInitialiser", "()V");
            }
        }
    }

    private static void fence(Code code, int index) {
        Instruction call = code.instructions.get(index);
        Reference target = call.target();
        switch (Hazard.of(target.owner, target.name, target.descriptor)) {
            case EXIT:
                call.before().call(SideEffectGuard.class, "exit", "()V");
                break;
            case URL:
                call.before().copyTop('L').call(SideEffectGuard.class, "open", "(Ljava/net/URL;)V");
                break;
            case OUTSIDE:
                call.before().call(SideEffectGuard.class, "outside", "()V");
                break;
            case SYSTEM_CLOCK:
                call.instead().call(Nondeterminism.class, target.name, target.descriptor);
                break;
            case NEW_DATE:
                call.instead()
                        .call(Nondeterminism.class, "currentTimeMillis", "()J")
                        .construct(target.owner, "(J)V");
                break;
            case NEW_CALENDAR:
                if (!target.name.equals("<init>") || code.leavesNewObject(index)) {
                    call.after().copyTop('L').call(Nondeterminism.class, "present", "(Ljava/util/Calendar;)V");
                }
                break;
            case FIXED_CLOCK:
                call.before().call(Nondeterminism.class, "fixedClock", "()V");
                break;
            case CHANCE:
                call.before().call(Nondeterminism.class, "chance", "()V");
                break;
            default:
                break;
        }
    }
}
