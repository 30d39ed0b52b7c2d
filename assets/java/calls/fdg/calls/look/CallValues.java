package fdg.calls.look;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.function.Function;

/** One call's values on entry and at its end. fdg compares and words them. */
public final class CallValues {
    /** How many parts of values are copied on entry, and again at the end. */
    private static final int BUDGET = 1500;

    private static final int MOST_MOCK_CALLS = 64;

    /** Null for a static method or a constructor. */
    final Node receiver;

    final List<Node> arguments = new ArrayList<>();
    /** Null where the class is not known. */
    final Node statics;

    final List<MockCall> mockCalls = new ArrayList<>();
    /** For each of those, its receiver among the inputs, or null. */
    final List<Node> mocks = new ArrayList<>();
    /** Of what the inputs reach, that which may have changed, as it was at the end. */
    final List<Node> afterwards = new ArrayList<>();

    Node result;
    Node thrown;
    boolean isPartial;

    private final NamedTexts named;
    private final Snapshot before;
    private final List<Node> inputs = new ArrayList<>();

    public CallValues(Class<?> owner, Object receiverValue, List<Object> argumentValues, NamedTexts named) {
        this.named = named;
        Mocks.noticeInlineMocks();
        before = new Snapshot(named, null);
        receiver = receiverValue == null ? null : input(before.of(receiverValue));
        argumentValues.forEach(value -> arguments.add(input(before.of(value))));
        statics = owner == null ? null : input(before.statics(owner));
        before.explore(inputs, BUDGET);
    }

    public static boolean isBox(Object value) {
        return value instanceof Boolean
                || value instanceof Character
                || value instanceof Number && value.getClass().getName().startsWith("java.lang.");
    }

    private Node input(Node node) {
        inputs.add(node);
        return node;
    }

    public void noteRead(Object holder, String field) {
        Node node = holder == null ? statics : before.find(holder);
        if (node != null && !node.read.contains(field)) {
            node.read = node.read.isEmpty() ? new HashSet<>() : node.read;
            node.read.add(field);
        }
    }

    public void noteMockCall(MockCall call) {
        isPartial |= mockCalls.size() == MOST_MOCK_CALLS;
        if (mockCalls.size() < MOST_MOCK_CALLS) {
            mockCalls.add(call);
            mocks.add(before.find(call.receiver));
        }
    }

    /** {@code print} runs an object's own {@code toString}. It is null but in a run that is made for that. */
    public void printInputs(Function<Object, String> print) {
        inputs.forEach(node -> print(node, print, true));
    }

    private static void print(Node node, Function<Object, String> print, boolean withParts) {
        if (print == null) {
            return;
        }
        if (node.kind == Node.Kind.OBJECT
                && node.live != null
                && !node.isSpy
                && node.printed == null
                && Shape.of(node.type).wordsItself) {
            node.printed = print.apply(node.live);
        }
        node.parts.stream().limit(withParts ? 24 : 0).forEach(part -> print(part, print, false));
    }

    public void end(Object value, Throwable exception, Function<Object, String> print) {
        Snapshot after = new Snapshot(named, before);
        Node outcome = after.of(exception == null ? value : exception);
        thrown = exception == null ? null : outcome;
        result = exception == null ? outcome : null;
        after.explore(Collections.singletonList(outcome), BUDGET);
        int known = after.changeable.size();
        for (Node old : before.changeable) {
            if (old.isOpen) {
                afterwards.add(after.of(old.live));
                after.open(after.of(old.live));
            }
        }
        if (statics != null) {
            afterwards.add(after.statics(statics.type));
            afterwards.get(afterwards.size() - 1).earlier = statics;
        }
        afterwards.removeIf(Node::isAsBefore);
        // What the call made and stored in its inputs.
        List<Node> made = new ArrayList<>(after.changeable.subList(known, after.changeable.size()));
        made.removeIf(node -> node.earlier != null);
        after.explore(made, BUDGET);
        print(outcome, print, true);
        isPartial |= before.isPartial;
        before.changeable.forEach(node -> node.live = null);
        before.release();
        after.release();
    }

    /** Once the test is over: adds what a future that the call returned has given since. */
    public void lookAgain() {
        if (result != null
                && result.kind == Node.Kind.PENDING
                && result.live != null
                && !Futures.isPending(result.live)) {
            Snapshot later = new Snapshot(named, null);
            Futures.addOutcome(result, result.live, later);
            later.explore(result.parts, BUDGET);
        }
    }

    public String toJson() {
        return new Json().write(this);
    }
}
