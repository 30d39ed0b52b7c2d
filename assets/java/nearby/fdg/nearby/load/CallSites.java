package fdg.nearby.load;

import fdg.nearby.classfile.Code;
import fdg.nearby.classfile.Instruction;
import fdg.nearby.classfile.Reference;
import fdg.nearby.record.Recorder;
import fdg.nearby.record.Site;
import fdg.nearby.reflect.Operation;
import java.util.ArrayList;
import java.util.List;

/** Makes one method tell the {@link Recorder} of each call that it makes, and of the fields that it uses. */
final class CallSites {
    private final Code code;

    CallSites(Code code) {
        this.code = code;
    }

    void record() {
        for (int index = 0; index < code.instructions.size(); index++) {
            Instruction instruction = code.instructions.get(index);
            if (instruction.handles) {
                instruction
                        .before()
                        .copyTop('L')
                        .push(code.method.dottedName())
                        .call(Recorder.class, "caught", "(Ljava/lang/Object;Ljava/lang/String;)V");
            }
            if (instruction.isCall()) {
                recordCall(index, instruction.opcode, instruction.target());
            } else if (instruction.usesField()) {
                recordField(index, instruction.opcode, instruction.target());
            }
        }
    }

    private void recordCall(int index, int opcode, Reference target) {
        List<Character> inputs = target.parameterTypes();
        if (target.name.equals("<init>")) {
            if (code.leavesNewObject(index)) {
                surround(index, Operation.Kind.NEW, inputs, 'L');
            }
            return;
        }
        boolean callsSuper = opcode == Instruction.INVOKESPECIAL && !target.owner.equals(code.method.owner);
        if (opcode != Instruction.INVOKESTATIC) {
            inputs.add(0, 'L');
        }
        if (!callsSuper) {
            surround(index, Operation.Kind.CALL, inputs, target.valueType());
        }
    }

    /** A test's own fields only carry values, which are known by identity. */
    private void recordField(int index, int opcode, Reference field) {
        if (field.owner.equals(code.method.owner)) {
            return;
        }
        List<Character> inputs = new ArrayList<>();
        if (opcode == Instruction.GETFIELD || opcode == Instruction.PUTFIELD) {
            inputs.add('L');
        }
        if (opcode == Instruction.PUTFIELD || opcode == Instruction.PUTSTATIC) {
            inputs.add(field.valueType());
            surround(index, Operation.Kind.SET, inputs, 'V');
        } else {
            surround(index, Operation.Kind.GET, inputs, field.valueType());
        }
    }

    private void surround(int index, Operation.Kind kind, List<Character> inputs, char result) {
        Instruction instruction = code.instructions.get(index);
        int next = code.instructions.get(index + 1).opcode;
        boolean forEffect = result == 'V' || next == Instruction.POP || next == Instruction.POP2;
        int site =
                Site.add(new Site(code.method.dottedName(), instruction.line, forEffect, kind, instruction.target()));
        instruction.before().report(code, inputs, Recorder.class, "before", site);
        instruction.after().copyTop(result).push(site).call(Recorder.class, "after", "(Ljava/lang/Object;I)V");
    }
}
