package fdg.nearby.seed;

import fdg.nearby.classfile.Code;
import fdg.nearby.classfile.Instruction;
import fdg.nearby.record.Event;
import fdg.nearby.reflect.Operation;
import fdg.nearby.variant.Literals;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** Literals to borrow: from the suspects' code, from tests' code, and from other calls of the same method. */
public final class BorrowedLiterals {
    private static final int LONGEST_TEXT = 60;
    private static final int MOST_PER_PARAMETER = 64;

    private final Set<Object> known = new HashSet<>();
    private final List<String> texts = new ArrayList<>();
    private final List<Number> numbers = new ArrayList<>();
    private final Map<String, List<Object>> arguments = new HashMap<>();

    public synchronized void borrowFrom(Code code) {
        for (Instruction instruction : code.instructions) {
            Object constant = instruction.constant();
            if (constant == null || !known.add(constant)) {
                continue;
            }
            if (constant instanceof Number) {
                numbers.add((Number) constant);
            } else if (((String) constant).length() <= LONGEST_TEXT) {
                texts.add((String) constant);
            }
            // Class files hold a char as an int.
            if (constant instanceof Integer && (Integer) constant >= ' ' && (Integer) constant <= '~') {
                texts.add(String.valueOf((char) (int) (Integer) constant));
            }
        }
    }

    public synchronized void borrowFrom(Event call) {
        for (int input = 0; input < call.inputs.size(); input++) {
            Object value = call.inputs.get(input);
            List<Object> values = arguments.computeIfAbsent(call.op.key() + input, key -> new ArrayList<>());
            if (value != null && Literals.is(value) && values.size() < MOST_PER_PARAMETER && !values.contains(value)) {
                values.add(value);
            }
        }
    }

    public synchronized String text(Random random) {
        return texts.isEmpty() ? "a" : texts.get(random.nextInt(texts.size()));
    }

    public synchronized Number number(Random random) {
        return numbers.isEmpty() ? (Number) 2 : numbers.get(random.nextInt(numbers.size()));
    }

    public synchronized List<Object> arguments(Operation op, int input) {
        return arguments.getOrDefault(op.key() + input, Collections.emptyList());
    }
}
