package fdg.calls.look;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** What a mock was asked and what it gave, or what was written to a stream that cannot be read back. */
public final class MockCall {
    private static final int BUDGET = 200;

    final String nameAndDescriptor;
    final Class<?> type;
    final boolean isWrite;
    final List<Node> arguments = new ArrayList<>();
    /** Null where it threw. */
    Node result;

    Object receiver;

    private final NamedTexts named;

    private MockCall(Object receiver, String nameAndDescriptor, boolean isWrite, NamedTexts named) {
        this.receiver = receiver;
        this.type = Mocks.imitated(receiver.getClass());
        this.nameAndDescriptor = nameAndDescriptor;
        this.isWrite = isWrite;
        this.named = named;
    }

    /** Null for a call that is neither. */
    public static MockCall of(Object receiver, String nameAndDescriptor, NamedTexts named) {
        boolean isMock = Mocks.isMock(receiver);
        boolean isWrite = !isMock
                && JdkValues.isSink(receiver)
                && nameAndDescriptor.matches("(write|print|append|format|newLine).*");
        return isMock || isWrite ? new MockCall(receiver, nameAndDescriptor, isWrite, named) : null;
    }

    public void pass(Object value) {
        arguments.add(look(value));
    }

    public void end(Object value, boolean threw) {
        result = threw ? null : look(isWrite ? null : value);
    }

    public void release() {
        receiver = null;
    }

    private Node look(Object value) {
        Snapshot snapshot = new Snapshot(named, null);
        Node node = snapshot.of(value);
        snapshot.explore(Collections.singletonList(node), BUDGET);
        snapshot.release();
        return node;
    }
}
