package fdg.report;

import fdg.Listener;
import fdg.Probe;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/** Credits what runs between tests to the tests that it prepares. */
final class SetUps {
    /** The set-up of each open group, with that of the groups around it. The last is always there. */
    private final Deque<BitSet> groups = new ArrayDeque<>();
    /** By class: what prepared it ahead of its run. */
    private final Map<String, BitSet> prepared = new HashMap<>();

    private String preparing;
    private boolean groupIsNew;

    SetUps() {
        groups.push(new BitSet());
    }

    void prepare(String className) {
        take();
        preparing = className;
        groupIsNew = false;
    }

    void beginClass() {
        // A suite's set-up comes right before its first class. Anything else is the last class's tear-down.
        BitSet inherited = groupIsNew ? takeWithGroups() : new BitSet();
        take();
        groups.clear();
        groups.push(inherited);
        groupIsNew = true;
    }

    void noticeClass() {
        if (!groupIsNew) {
            groups.peek().clear();
        }
        groupIsNew = true;
    }

    void enterGroup() {
        groups.push(takeWithGroups());
        groupIsNew = true;
    }

    void leaveGroup() {
        if (groups.size() > 1) {
            groups.pop();
        }
        groupIsNew = false;
        take();
    }

    /** A test's share of set-up, and its own constructor and arguments. */
    BitSet takeForTestOf(String className) {
        BitSet lines = takeWithGroups();
        for (String key : new String[] {className, Listener.EVERY_CLASS}) {
            lines.or(prepared.getOrDefault(key, lines));
        }
        return lines;
    }

    private BitSet takeWithGroups() {
        BitSet lines = take();
        if (groupIsNew) {
            groups.peek().or(lines);
            groupIsNew = false;
        }
        lines.or(groups.peek());
        return lines;
    }

    /** What has run since the last event, unless it was preparing a class. */
    private BitSet take() {
        BitSet lines = Probe.takeLines();
        if (preparing == null) {
            return lines;
        }
        prepared.computeIfAbsent(preparing, any -> new BitSet()).or(lines);
        preparing = null;
        return new BitSet();
    }
}
