package fdg.calls.look;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** All that was seen of one call's values. */
public final class Sight {
    /** How many parts of values are copied on entry, and again at the end. */
    private static final int BUDGET = 1500;

    private static final int MOST_MOCK_CALLS = 20;
    private static final int MOST_CHANGES = 200;

    public final Signature signature;
    /** The method's class, or null. */
    public final Class<?> owner;
    /** Null for a static method or a constructor. */
    public final Node receiver;

    public final List<Node> arguments = new ArrayList<>();
    /** Null where the class is not known. */
    public final Node statics;
    /** Each with the path of its mock. */
    public final Map<MockCall, String> mockCalls = new LinkedHashMap<>();

    public final List<Change> changes = new ArrayList<>();
    /** At most one of these is set. */
    public Node result;

    public Node thrown;
    /** Whether the call may have changed something that was not looked at. */
    public boolean isPartial;

    private final Secrets secrets;
    private final Snapshot before;

    public Sight(Signature signature, Object receiverValue, List<Object> argumentValues, Secrets secrets) {
        this.signature = signature;
        this.secrets = secrets;
        Mocks.noticeInlineMocks();
        before = new Snapshot(secrets, null);
        List<Node> roots = new ArrayList<>();
        receiver = receiverValue == null ? null : root(before.of(receiverValue), "this", roots);
        for (int at = 0; at < argumentValues.size(); at++) {
            Object value = Signature.narrowed(argumentValues.get(at), signature.parameterTypes.get(at));
            // A setter's name says what its parameter is.
            boolean isSetter =
                    signature.name.startsWith("set") && Secrets.isSecret(signature.name, signature.className);
            String name = signature.parameterName(at);
            Node node = before.named(isSetter ? signature.name : name, signature.className, value);
            arguments.add(root(node, name, roots));
        }
        owner = signature.owner();
        statics = owner == null ? null : root(before.statics(owner), Names.of(owner), roots);
        before.explore(roots, BUDGET);
    }

    private static Node root(Node node, String name, List<Node> roots) {
        node.path = node.path == null ? name : node.path;
        roots.add(node);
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
        if (mockCalls.size() < MOST_MOCK_CALLS) {
            Node mock = before.find(call.mock);
            boolean hasPath = mock != null && mock.path != null;
            mockCalls.put(call, hasPath ? mock.path : Names.of(Mocks.imitated(call.mock.getClass())));
        }
    }

    public void end(Object value, Throwable exception) {
        Snapshot after = new Snapshot(secrets, before);
        List<Node> roots = new ArrayList<>();
        if (exception != null) {
            thrown = after.of(exception);
            roots.add(thrown);
        } else if (signature.givesValue()) {
            result = after.named(signature.name, signature.className, Signature.narrowed(value, signature.resultType));
            roots.add(result);
        }
        for (int at = 0; at < before.changeable.size() && changes.size() < MOST_CHANGES; at++) {
            Node old = before.changeable.get(at);
            // Whatever holds a counter or a date sees that its text has changed.
            boolean isSeenByHolder = old.kind == Node.Kind.ATOM && !arguments.contains(old);
            if (old.isOpen && old.path != null && !isSeenByHolder) {
                Node now = after.of(before.originals.get(at));
                after.open(now);
                Change.find(old, now, changes);
            }
        }
        if (statics != null) {
            Change.find(statics, after.statics(owner), changes);
        }
        changes.forEach(change -> roots.add(change.after));
        after.explore(roots, BUDGET);
        isPartial = before.isPartial;
        before.release();
        after.release();
    }
}
