package fdg.nearby.variant;

import fdg.nearby.reflect.Operation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** One operation of a variant. Immutable. */
public final class Step {
    /** The result of an earlier step. Any other input is a literal. */
    public static final class Ref {
        public final int id;

        public Ref(int id) {
            this.id = id;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Ref && ((Ref) other).id == id;
        }

        @Override
        public int hashCode() {
            return id;
        }
    }

    public enum Role {
        /** The test used its result. */
        VALUE,
        /** The test ran it for its effect. */
        EFFECT,
        /** Added to make a result or a state visible. */
        OBSERVER
    }

    /** Kept through edits, so that a step can be compared with the one that it came from. */
    public final int id;

    public final Operation op;
    public final List<Object> inputs;
    public final Role role;

    public Step(int id, Operation op, List<Object> inputs, Role role) {
        this.id = id;
        this.op = op;
        this.inputs = Collections.unmodifiableList(inputs);
        this.role = role;
    }

    public Step with(Operation otherOp, List<Object> otherInputs) {
        return new Step(id, otherOp, otherInputs, role);
    }

    public Step withInput(int index, Object input) {
        List<Object> edited = new ArrayList<>(inputs);
        edited.set(index, input);
        return with(op, edited);
    }

    /** With {@code input} wherever it took the result of the step {@code replaced}. */
    public Step taking(Object input, int replaced) {
        List<Object> edited = new ArrayList<>(inputs);
        edited.replaceAll(old -> old instanceof Ref && ((Ref) old).id == replaced ? input : old);
        return with(op, edited);
    }

    /** The steps whose results it takes, once for each use. */
    public List<Integer> needs() {
        List<Integer> ids = new ArrayList<>();
        for (Object input : inputs) {
            if (input instanceof Ref) {
                ids.add(((Ref) input).id);
            }
        }
        return ids;
    }
}
