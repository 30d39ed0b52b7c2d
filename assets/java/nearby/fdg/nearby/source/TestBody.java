package fdg.nearby.source;

import fdg.nearby.reflect.Operation;
import fdg.nearby.reflect.Origin;
import fdg.nearby.replay.Replay;
import fdg.nearby.seed.Seed;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** A variant's statements as source: a value that is used once stands in place, and the last is asserted. */
final class TestBody {
    private static final int WIDEST_INLINE = 72;
    private static final int LONGEST_COMMENT = 90;

    final List<String> lines = new ArrayList<>();
    /** The methods of JUnit's Assert that it calls. */
    final Set<String> assertions = new TreeSet<>();

    final Names names;

    private final Variant variant;
    private final Replay run;
    private final Seed seed;
    private final StepWriter expressions;
    /** By step: a variable, or what will stand at the one place that uses it. */
    private final Map<Integer, Expression> written = new HashMap<>();
    /** By step: calls that will be written inside a later statement, and must keep this order. */
    private final Map<Integer, Expression> waiting = new LinkedHashMap<>();
    /** The steps whose results are in variables. */
    private final Set<Integer> declared = new TreeSet<>();
    /** The calls that return their receiver, and so stand for it from then on. */
    private final Set<Integer> links = new TreeSet<>();

    TestBody(Variant unchained, Replay run, Seed seed) {
        this.run = run;
        this.seed = seed;
        names = new Names(seed.access.packageName);
        expressions = new StepWriter(names, seed.access);
        variant = chained(unchained);
        List<Integer> uses = new ArrayList<>();
        variant.steps.forEach(step -> uses.addAll(step.needs()));
        for (Step step : variant.steps.subList(0, variant.steps.size() - 1)) {
            write(step, Collections.frequency(uses, step.id));
        }
        assertOn(variant.last());
    }

    /** Calls that return their receiver are written as a chain, where nothing else uses it meanwhile. */
    private Variant chained(Variant unchained) {
        List<Step> steps = new ArrayList<>(unchained.steps);
        for (int index = 0; index < steps.size() - 1; index++) {
            Step link = steps.get(index);
            if (link.op.kind != Operation.Kind.CALL
                    || !link.op.hasReceiver()
                    || !(link.inputs.get(0) instanceof Step.Ref)) {
                continue;
            }
            int receiver = link.needs().get(0);
            boolean isFirstUse = steps.subList(0, index).stream()
                    .noneMatch(step -> step.needs().contains(receiver));
            if (isFirstUse
                    && link.op.resultType() == link.op.owner
                    && run.results.get(link.id) == run.results.get(receiver)) {
                links.add(link.id);
                steps.subList(index + 1, steps.size()).replaceAll(step -> step.taking(new Step.Ref(link.id), receiver));
            }
        }
        return new Variant(steps);
    }

    private void write(Step step, int uses) {
        Expression expression = narrowed(expression(step), step);
        boolean inline = uses == 1 && expression.text.length() <= WIDEST_INLINE;
        if (links.contains(step.id) && declared.contains(step.needs().get(0))) {
            // The chain was broken off, and its object already has a name.
            declareWaiting();
            lines.add(expression.text + ';');
            written.put(step.id, written.get(step.needs().get(0)));
            declared.add(step.id);
        } else if (inline && isTimeless(step)) {
            written.put(step.id, expression);
        } else if (inline && !mightSeemToThrow(step)) {
            waiting.put(step.id, expression);
        } else {
            declareWaiting();
            if (uses == 0 && (step.op.isInvocation() || step.op.kind == Operation.Kind.SET)) {
                lines.add(expression.text + ';');
            } else if (uses > 0) {
                declare(step.id, expression);
            }
        }
    }

    /** Whether a step gives the same value wherever in the test it stands. */
    private static boolean isTimeless(Step step) {
        Operation op = step.op;
        boolean isConstant = op.kind == Operation.Kind.GET && Modifier.isFinal(op.member.getModifiers());
        boolean isPlainValue =
                op.kind == Operation.Kind.ARRAY || op.kind == Operation.Kind.NEW && op.origin() == Origin.JDK;
        return step.needs().isEmpty() && (isConstant || isPlainValue);
    }

    /** Inside the try block, such a step would leave the reader unsure which call throws. */
    private boolean mightSeemToThrow(Step step) {
        boolean callsProgram = step.op.kind == Operation.Kind.CALL && step.op.origin() == Origin.PROGRAM;
        return run.thrown != null && callsProgram && variant.last().needs().contains(step.id);
    }

    /** A result that is only known as an Object is cast once, to what it is first used as. */
    private Expression narrowed(Expression expression, Step step) {
        for (Step user : variant.steps) {
            for (int input = 0; input < user.inputs.size() && expression.type == Object.class; input++) {
                Object given = user.inputs.get(input);
                Class<?> wanted = Literals.boxed(user.op.inputType(input));
                if (given instanceof Step.Ref
                        && ((Step.Ref) given).id == step.id
                        && wanted != Object.class
                        && seed.access.allows(wanted)) {
                    return expression.cast(wanted, names);
                }
            }
        }
        return expression;
    }

    /** An input is written in place only if that leaves the order of the calls as it was. */
    private Expression expression(Step step) {
        List<Integer> order = new ArrayList<>(waiting.keySet());
        List<Integer> needs = step.needs();
        needs.retainAll(order);
        if (!order.subList(order.size() - needs.size(), order.size()).equals(needs)) {
            declareWaiting();
        }
        List<Expression> inputs = new ArrayList<>();
        for (Object input : step.inputs) {
            if (input instanceof Step.Ref) {
                int id = ((Step.Ref) input).id;
                inputs.add(waiting.containsKey(id) ? waiting.remove(id) : written.get(id));
            } else {
                inputs.add(expressions.literal(input));
            }
        }
        return expressions.of(step, inputs);
    }

    private void declareWaiting() {
        waiting.forEach(this::declare);
        waiting.clear();
    }

    private void declare(int id, Expression value) {
        Class<?> type = seed.access.nearest(value.type);
        String variable = names.variable(type);
        lines.add(names.of(type) + ' ' + variable + " = " + value.text + ';');
        declared.add(id);
        written.put(id, new Expression(variable, type, false));
    }

    private void assertOn(Step last) {
        Expression actual = expression(last);
        declareWaiting();
        Object value = run.result();
        if (run.thrown != null) {
            expectException(actual);
        } else if (actual.type == void.class) {
            lines.add(actual.text + ';');
        } else if (value == null) {
            check("assertNull", actual.text);
        } else if (value instanceof Boolean && Literals.unboxed(actual.type) == boolean.class) {
            check((Boolean) value ? "assertTrue" : "assertFalse", actual.text);
        } else if (value.getClass().isArray()) {
            List<Object> elements = Literals.elements(value);
            Expression expected = expressions.array(
                    value.getClass(),
                    elements,
                    elements.stream().map(expressions::literal).collect(Collectors.toList()));
            check(
                    "assertArrayEquals",
                    expected.text,
                    (actual.type == expected.type ? actual : actual.cast(expected.type, names)).text);
        } else if (actual.type == double.class || actual.type == float.class) {
            check(
                    "assertEquals",
                    expressions.literal(value).text,
                    actual.text,
                    actual.type == float.class ? "0.0f" : "0.0");
        } else {
            Expression expected = expressions.literal(value);
            boolean boxed = expected.type.isPrimitive() && !actual.type.isPrimitive();
            check(
                    "assertEquals",
                    boxed ? names.of(value.getClass()) + ".valueOf(" + expected.text + ')' : expected.text,
                    actual.text);
        }
    }

    private void expectException(Expression call) {
        Class<?> type = seed.access.nearest(run.thrown.getClass());
        lines.add("try {");
        lines.add("    " + call.text + ';');
        lines.add("    fail(\"Expecting exception: " + type.getSimpleName() + "\");");
        assertions.add("fail");
        lines.add("} catch (" + names.of(type) + " expected) {");
        if (seed.source.readsMessage && !run.message.isEmpty()) {
            assertions.add("assertEquals");
            lines.add("    assertEquals(" + Literals.source(run.message) + ", expected.getMessage());");
        } else if (!run.message.isEmpty()) {
            // Even in a comment, the compiler takes a backslash and a "u" for an escape.
            String plain = run.message
                    .replaceAll("\\s+", " ")
                    .replaceAll("[^ -~]|\\\\(?=u)", "?")
                    .trim();
            lines.add("    // "
                    + (plain.length() > LONGEST_COMMENT ? plain.substring(0, LONGEST_COMMENT) + "..." : plain));
        }
        lines.add("}");
    }

    private void check(String assertion, String... arguments) {
        assertions.add(assertion);
        lines.add(assertion + '(' + String.join(", ", arguments) + ");");
    }
}
