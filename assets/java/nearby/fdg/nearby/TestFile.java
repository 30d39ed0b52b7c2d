package fdg.nearby;

import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.zip.CRC32;

/** A variant as a JUnit 4 file of one test with one assertion. Its name depends on its body alone. */
final class TestFile {
    private static final int WIDEST_INLINE = 72;
    private static final int LONGEST_COMMENT = 90;
    private static final String INDENT = "        ";

    /** {@code pkg.Class::method}. */
    final String name;

    final String text;

    private final Access access;
    private final boolean statesMessage;
    private final Names names;
    private final Expressions expressions;
    private final List<String> body = new ArrayList<>();
    private final Set<String> assertions = new TreeSet<>();
    /** By step: a variable, or what will stand at the one place that uses it. */
    private final Map<Integer, Expression> written = new HashMap<>();
    /** By step, in order: those not yet in a statement that may only run in that order. */
    private final Map<Integer, Expression> waiting = new LinkedHashMap<>();
    /** The steps whose results are in variables. */
    private final Set<Integer> declared = new TreeSet<>();
    /** The steps that stand for their receiver from then on. */
    private final Set<Integer> links = new TreeSet<>();

    TestFile(Variant unchained, Run run, Seed seed) {
        Variant variant = chained(unchained, run);
        access = seed.access;
        statesMessage = seed.source.readsMessage;
        names = new Names(access.packageName);
        expressions = new Expressions(names, access);
        List<Integer> uses = new ArrayList<>();
        variant.steps.forEach(step -> uses.addAll(step.needs()));
        for (Step step : variant.steps) {
            if (step == variant.last()) {
                assertOn(step, run);
            } else {
                write(step, variant, Collections.frequency(uses, step.id), run.thrown != null && variant.last().needs().contains(step.id));
            }
        }
        Op subject = variant.steps.stream()
                .filter(step -> step.op.origin() == Origin.PROGRAM && step.role != Step.Role.OBSERVER)
                .reduce((earlier, later) -> later).orElse(variant.subject()).op;
        String className = subject.owner.getSimpleName().replace("[]", "") + '_' + checksum() + "_NearbyTest";
        String method = subject.kind == Op.Kind.CALL ? "test" + Character.toUpperCase(subject.name().charAt(0)) + subject.name().substring(1) : "testNew";
        name = (access.packageName.isEmpty() ? "" : access.packageName + '.') + className + "::" + method;
        text = file(className, method, variant);
    }

    /** Calls that return their receiver are written as a chain, where nothing else uses it meanwhile. */
    private Variant chained(Variant variant, Run run) {
        List<Step> steps = new ArrayList<>(variant.steps);
        for (int index = 0; index < steps.size() - 1; index++) {
            Step link = steps.get(index);
            if (link.op.kind != Op.Kind.CALL || !link.op.hasReceiver() || !(link.inputs.get(0) instanceof Step.Ref)) {
                continue;
            }
            int receiver = link.needs().get(0);
            boolean isFirstUse = steps.subList(0, index).stream().noneMatch(step -> step.needs().contains(receiver));
            if (isFirstUse && link.op.resultType() == link.op.owner && run.results.get(link.id) == run.results.get(receiver)) {
                links.add(link.id);
                steps.subList(index + 1, steps.size()).replaceAll(step -> step.taking(new Step.Ref(link.id), receiver));
            }
        }
        return new Variant(steps);
    }

    private void write(Step step, Variant variant, int uses, boolean feedsThrow) {
        Expression expression = narrowed(expression(step), step, variant);
        boolean inline = uses == 1 && expression.text.length() <= WIDEST_INLINE;
        boolean timeless = step.op.kind == Op.Kind.ARRAY || step.op.kind == Op.Kind.NEW && step.op.origin() == Origin.JDK
                || step.op.kind == Op.Kind.GET && step.inputs.isEmpty() && Modifier.isFinal(step.op.member.getModifiers());
        if (links.contains(step.id) && declared.contains(step.needs().get(0))) {
            // The chain was broken off, and its object already has a name.
            declareWaiting();
            body.add(expression.text + ';');
            written.put(step.id, written.get(step.needs().get(0)));
            declared.add(step.id);
        } else if (inline && timeless && step.needs().isEmpty()) {
            written.put(step.id, expression);
        } else if (inline && !(feedsThrow && step.op.kind == Op.Kind.CALL && step.op.origin() == Origin.PROGRAM)) {
            waiting.put(step.id, expression);
        } else {
            declareWaiting();
            if (uses == 0 && (step.op.isInvocation() || step.op.kind == Op.Kind.SET)) {
                body.add(expression.text + ';');
            } else if (uses > 0) {
                declare(step.id, expression);
            }
        }
    }

    /** A result that is only known as an Object is cast once, to what it is first used as. */
    private Expression narrowed(Expression expression, Step step, Variant variant) {
        for (Step user : variant.steps) {
            for (int input = 0; input < user.inputs.size() && expression.type == Object.class; input++) {
                Object given = user.inputs.get(input);
                Class<?> wanted = Literals.boxed(user.op.inputType(input));
                if (given instanceof Step.Ref && ((Step.Ref) given).id == step.id && wanted != Object.class && access.allows(wanted)) {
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
            int id = input instanceof Step.Ref ? ((Step.Ref) input).id : 0;
            inputs.add(!(input instanceof Step.Ref) ? expressions.literal(input) : waiting.containsKey(id) ? waiting.remove(id) : written.get(id));
        }
        return expressions.of(step, inputs);
    }

    private void declareWaiting() {
        waiting.forEach(this::declare);
        waiting.clear();
    }

    private void declare(int id, Expression value) {
        Class<?> type = access.nearest(value.type);
        String variable = names.variable(type);
        body.add(names.of(type) + ' ' + variable + " = " + value.text + ';');
        declared.add(id);
        written.put(id, new Expression(variable, type, false));
    }

    private void assertOn(Step last, Run run) {
        Expression actual = expression(last);
        declareWaiting();
        Object value = run.result();
        if (run.thrown != null) {
            expectException(actual, run);
        } else if (actual.type == void.class) {
            body.add(actual.text + ';');
        } else if (value == null) {
            check("assertNull", actual.text);
        } else if (value instanceof Boolean && Literals.unboxed(actual.type) == boolean.class) {
            check((Boolean) value ? "assertTrue" : "assertFalse", actual.text);
        } else if (value.getClass().isArray()) {
            List<Object> elements = Literals.elements(value);
            Expression expected =
                    expressions.array(value.getClass(), elements, elements.stream().map(expressions::literal).collect(Collectors.toList()));
            check("assertArrayEquals", expected.text, (actual.type == expected.type ? actual : actual.cast(expected.type, names)).text);
        } else if (actual.type == double.class || actual.type == float.class) {
            check("assertEquals", expressions.literal(value).text, actual.text, actual.type == float.class ? "0.0f" : "0.0");
        } else {
            Expression expected = expressions.literal(value);
            boolean boxed = expected.type.isPrimitive() && !actual.type.isPrimitive();
            check("assertEquals", boxed ? names.of(value.getClass()) + ".valueOf(" + expected.text + ')' : expected.text, actual.text);
        }
    }

    private void expectException(Expression call, Run run) {
        Class<?> type = access.nearest(run.thrown.getClass());
        body.add("try {");
        body.add("    " + call.text + ';');
        body.add("    fail(\"Expecting exception: " + type.getSimpleName() + "\");");
        assertions.add("fail");
        body.add("} catch (" + names.of(type) + " expected) {");
        if (statesMessage && !run.message.isEmpty()) {
            assertions.add("assertEquals");
            body.add("    assertEquals(" + Literals.source(run.message) + ", expected.getMessage());");
        } else if (!run.message.isEmpty()) {
            // Even in a comment, the compiler takes a backslash and a "u" for an escape.
            String plain = run.message.replaceAll("\\s+", " ").replaceAll("[^ -~]|\\\\(?=u)", "?").trim();
            body.add("    // " + (plain.length() > LONGEST_COMMENT ? plain.substring(0, LONGEST_COMMENT) + "..." : plain));
        }
        body.add("}");
    }

    private void check(String assertion, String... arguments) {
        assertions.add(assertion);
        body.add(assertion + '(' + String.join(", ", arguments) + ");");
    }

    private String checksum() {
        CRC32 checksum = new CRC32();
        checksum.update(String.join("\n", body).getBytes(StandardCharsets.UTF_8));
        return Long.toString(checksum.getValue(), Character.MAX_RADIX);
    }

    private String file(String className, String method, Variant variant) {
        StringBuilder file = new StringBuilder("// This test was generated by fdg. It records what the program does, right or wrong.\n");
        if (!access.packageName.isEmpty()) {
            file.append("package ").append(access.packageName).append(";\n");
        }
        String restoring = restoringDefaults(variant);
        file.append('\n');
        assertions.forEach(assertion -> file.append("import static org.junit.Assert.").append(assertion).append(";\n"));
        file.append(assertions.isEmpty() ? "" : "\n");
        names.imports.forEach(name -> file.append("import ").append(name).append(";\n"));
        file.append("\npublic class ").append(className).append(" {\n").append(restoring);
        file.append("    @Test\n    public void ").append(method).append("() throws Throwable {\n");
        body.forEach(line -> file.append(INDENT).append(line).append('\n'));
        return file.append("    }\n}\n").toString();
    }

    /** A test that changes the JVM's defaults must not leave them so for the next. */
    private static String restoringDefaults(Variant variant) {
        if (variant.steps.stream().noneMatch(step -> step.op.isJvmSetting())) {
            return "";
        }
        return String.join("\n",
                "    private final java.util.Locale locale = java.util.Locale.getDefault();",
                "    private final java.util.TimeZone zone = java.util.TimeZone.getDefault();",
                "    private final java.util.Properties properties = (java.util.Properties) System.getProperties().clone();",
                "    private final java.io.PrintStream out = System.out;",
                "    private final java.io.PrintStream err = System.err;",
                "",
                "    @org.junit.After",
                "    public void restoreDefaults() {",
                "        java.util.Locale.setDefault(locale);",
                "        java.util.TimeZone.setDefault(zone);",
                "        System.setProperties(properties);",
                "        System.setOut(out);",
                "        System.setErr(err);",
                "    }",
                "\n");
    }
}
