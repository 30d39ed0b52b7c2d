package fdg.calls.look;

import fdg.calls.look.Node.Kind;
import java.util.List;
import java.util.Objects;

/** A field that a call set, or a collection, array or text that it changed in place. */
public final class Change {
    public final String path;
    public final Node before;
    public final Node after;
    /** Whether both nodes are of one object. */
    public final boolean isInPlace;
    /** In place: how many parts at the start, and at the end, are as they were. */
    public int sameAtStart;

    public int sameAtEnd;

    private Change(String path, Node before, Node after, boolean isInPlace) {
        this.path = path;
        this.before = before;
        this.after = after;
        this.isInPlace = isInPlace;
    }

    /** Adds what differs between two looks at one object, but not what differs inside its parts. */
    static void find(Node before, Node after, List<Change> changes) {
        if (before.kind != after.kind) {
            return;
        }
        if (before.kind == Kind.OBJECT) {
            for (int at = 0; at < before.parts.size(); at++) {
                if (!before.parts.get(at).isSame(after.parts.get(at))) {
                    changes.add(new Change(Names.path(before, at), before.parts.get(at), after.parts.get(at), false));
                }
            }
            return;
        }
        Change change = new Change(before.path, before, after, true);
        int old = before.parts.size();
        int now = after.parts.size();
        int shared = Math.min(old, now);
        while (change.sameAtStart < shared && change.isSame(change.sameAtStart, change.sameAtStart)) {
            change.sameAtStart++;
        }
        while (change.sameAtStart + change.sameAtEnd < shared
                && change.isSame(old - 1 - change.sameAtEnd, now - 1 - change.sameAtEnd)) {
            change.sameAtEnd++;
        }
        boolean isSame = before.size == after.size
                && change.sameAtStart == Math.max(old, now)
                && before.text.equals(after.text)
                && Objects.deepEquals(before.array, after.array);
        if (!isSame) {
            changes.add(change);
        }
    }

    private boolean isSame(int old, int now) {
        return before.parts.get(old).isSame(after.parts.get(now));
    }
}
