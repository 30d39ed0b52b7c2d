package fdg.nearby.seed;

import fdg.nearby.record.Event;
import fdg.nearby.reflect.Operation;
import fdg.nearby.variant.Literals;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Literals to borrow: from the suspects' code, from tests' code, and from other calls of the same method. */
public final class BorrowedLiterals {
    private static final int LONGEST_TEXT = 60;
    private static final int MOST_PER_PARAMETER = 64;

    private final List<String> texts = new ArrayList<>();
    private final List<Number> numbers = new ArrayList<>();
    private final Map<String, List<Object>> arguments = new HashMap<>();

    /** Takes {@code S} and a text, or {@code I}, {@code J}, {@code F} or {@code D} and a number's bits. */
    public synchronized void borrow(String literal) {
        String value = literal.substring(1);
        switch (literal.charAt(0)) {
            case 'S':
                if (value.length() <= LONGEST_TEXT) {
                    texts.add(value);
                }
                break;
            case 'I':
                int number = Integer.parseInt(value);
                numbers.add(number);
                // Class files hold a char as an int.
                if (number >= ' ' && number <= '~') {
                    texts.add(String.valueOf((char) number));
                }
                break;
            case 'J':
                numbers.add(Long.parseLong(value));
                break;
            case 'F':
                numbers.add(Float.intBitsToFloat(Integer.parseInt(value)));
                break;
            case 'D':
                numbers.add(Double.longBitsToDouble(Long.parseLong(value)));
                break;
            default:
                throw new IllegalArgumentException("not a literal: " + literal);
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
