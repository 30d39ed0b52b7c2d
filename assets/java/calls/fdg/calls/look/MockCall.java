package fdg.calls.look;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** What a mock was asked, and what it gave. */
public final class MockCall {
    private static final int BUDGET = 200;

    public final Signature signature;
    public final List<Node> arguments = new ArrayList<>();
    /** Null where it gives nothing. */
    public Node result;

    public boolean threw;
    Object mock;
    private final Secrets secrets;

    public MockCall(Object mock, String nameAndDescriptor, Secrets secrets) {
        int open = nameAndDescriptor.indexOf('(');
        this.signature = new Signature(
                Mocks.imitated(mock.getClass()).getName(),
                nameAndDescriptor.substring(0, open),
                nameAndDescriptor.substring(open),
                false,
                Collections.emptyList());
        this.mock = mock;
        this.secrets = secrets;
    }

    public void pass(Object value) {
        if (arguments.size() < signature.parameterTypes.size()) {
            arguments.add(look(value, signature.parameterTypes.get(arguments.size())));
        }
    }

    public void end(Object value, boolean byThrowing) {
        threw = byThrowing;
        result = threw || !signature.givesValue() ? null : look(value, signature.resultType);
    }

    public void release() {
        mock = null;
    }

    private Node look(Object value, String type) {
        Snapshot snapshot = new Snapshot(secrets, null);
        Node node = snapshot.named(signature.name, signature.className, Signature.narrowed(value, type));
        snapshot.explore(Collections.singletonList(node), BUDGET);
        snapshot.release();
        return node;
    }
}
