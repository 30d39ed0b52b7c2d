package fdg.nearby.search;

import fdg.nearby.reflect.Operation;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The phrases of a note. They use the names and literals that stand in the question's source. */
final class Wording {
    private static final String ARROW = " \u2192 ";
    private static final String ELLIPSIS = "\u2026";
    private static final int LONGEST_VALUE = 32;
    /** How much is kept of what two long values share, before the place where they differ. */
    private static final int LEAD_IN = 6;

    private static final int MOST_NAMED = 3;

    private Wording() {}

    /** Both sides with an arrow between them, long ones cut to where they differ. */
    static String replaced(String was, String now) {
        int same = 0;
        while (same < Math.min(was.length(), now.length()) && was.charAt(same) == now.charAt(same)) {
            same++;
        }
        int start = Math.max(was.length(), now.length()) > LONGEST_VALUE ? Math.max(0, same - LEAD_IN) : 0;
        return cut(was, start) + ARROW + cut(now, start);
    }

    /** The old and the new value, and the call that takes it. */
    static String literalChanged(Object was, Object now, Step step, Variant variant) {
        String change = replaced(Literals.source(was), Literals.source(now));
        return step.op.kind == Operation.Kind.ARRAY ? change : change + " in " + place(step, variant);
    }

    static String arrayChanged(Step was, Step now) {
        if (was.needs().isEmpty() && now.needs().isEmpty()) {
            return replaced('{' + arguments(was, input -> true) + '}', '{' + arguments(now, input -> true) + '}');
        }
        return was.inputs.size() == now.inputs.size()
                ? "other elements, or another order, in an array"
                : was.inputs.size() + ARROW + now.inputs.size() + " elements in an array";
    }

    /** {@code isNews} picks the literals to spell out: those that only one of the two steps has. */
    static String swapped(Step was, Step now, Predicate<Object> isNews) {
        String from = call(was, isNews);
        String to = call(now, isNews);
        return from.equals(to) ? signature(was.op) + ARROW + signature(now.op) : from + ARROW + to;
    }

    static String endsAt(Step step, Variant variant) {
        return "ends at " + place(step, variant);
    }

    static String dropped(List<Step> dropped, Variant variant) {
        List<String> calls =
                dropped.stream().map(step -> call(step, input -> true)).collect(Collectors.toList());
        boolean twinStays = variant.steps.stream().anyMatch(step -> calls.contains(call(step, input -> true)));
        String spelt = String.join(", ", calls);
        if (calls.size() == 1 && twinStays) {
            return "one " + spelt + " fewer";
        } else if (calls.size() == 1 || !twinStays && spelt.length() <= 2 * LONGEST_VALUE) {
            return "without " + spelt;
        }
        List<String> names =
                dropped.stream().map(step -> name(step.op)).distinct().collect(Collectors.toList());
        String named = String.join(", ", names.subList(0, Math.min(MOST_NAMED, names.size())));
        return "without " + dropped.size() + " calls (" + named + (names.size() > MOST_NAMED ? ", " + ELLIPSIS : "")
                + ')';
    }

    /** A step's name, and which of that name it is where the variant has several. */
    private static String place(Step step, Variant variant) {
        String name = name(step.op);
        List<Step> namesakes = new ArrayList<>(variant.steps);
        namesakes.removeIf(other -> !name(other.op).equals(name));
        return namesakes.size() < 2 ? name : "the " + ordinal(namesakes.indexOf(step) + 1) + ' ' + name;
    }

    private static String ordinal(int number) {
        int last = number % 100 / 10 == 1 ? 0 : number % 10;
        return number + (last == 1 ? "st" : last == 2 ? "nd" : last == 3 ? "rd" : "th");
    }

    /** Without the class of an instance member, which the source does not show. */
    private static String name(Operation op) {
        return op.kind == Operation.Kind.CALL || op.hasReceiver() ? op.name() : op.title();
    }

    private static String call(Step step, Predicate<Object> spelt) {
        if (step.op.kind == Operation.Kind.SET) {
            return cut(name(step.op) + " = " + arguments(step, spelt), 0);
        }
        return step.op.isInvocation() ? name(step.op) + '(' + cut(arguments(step, spelt), 0) + ')' : name(step.op);
    }

    private static String signature(Operation op) {
        List<String> types = new ArrayList<>();
        for (int input = op.hasReceiver() ? 1 : 0; input < op.inputCount(); input++) {
            types.add(op.inputType(input).getSimpleName());
        }
        return name(op) + '(' + String.join(", ", types) + ')';
    }

    private static String arguments(Step step, Predicate<Object> spelt) {
        return step.inputs.stream()
                .skip(step.op.hasReceiver() ? 1 : 0)
                .map(input -> input instanceof Step.Ref || !spelt.test(input) ? ELLIPSIS : argument(input))
                .collect(Collectors.joining(", "));
    }

    private static String argument(Object literal) {
        return literal instanceof Byte ? literal.toString() : Literals.source(literal);
    }

    private static String cut(String text, int start) {
        int end = Math.min(text.length(), start + LONGEST_VALUE);
        return (start > 0 ? ELLIPSIS : "") + text.substring(start, end) + (end < text.length() ? ELLIPSIS : "");
    }
}
