package fdg.calls.look;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** A value as it was at one moment. {@code run/value.rs} says what each part means. */
final class Node {
    enum Kind {
        ATOM,
        TEXT,
        OPAQUE,
        MOCK,
        PROXY,
        LAMBDA,
        UNREADABLE,
        PENDING,
        OBJECT,
        LIST,
        MAP,
        PRIMITIVES
    }

    Kind kind;
    /** Null for null. */
    final Class<?> type;

    String text = "";
    String thrownAt;
    String printed;
    List<String> names = Collections.emptyList();
    List<Node> parts = Collections.emptyList();
    Set<String> read = Collections.emptySet();
    int size;
    int identity;
    boolean isOpen;
    boolean isSpy;
    Node earlier;
    /** Null once the call has ended. */
    Object live;
    /** Its place among its call's nodes, once it is being sent. */
    int number = -1;

    Node(Kind kind, Class<?> type) {
        this.kind = kind;
        this.type = type;
    }

    static Node of(Kind kind, Class<?> type, String text) {
        Node node = new Node(kind, type);
        node.text = text;
        node.isOpen = true;
        return node;
    }

    /** Of a long text that is being written, the end is kept. */
    static Node ofText(Class<?> type, String text, boolean keepsEnd) {
        int excess = text.length() - JdkValues.LONGEST_TEXT;
        String kept = excess <= 0
                ? text
                : keepsEnd ? "…" + text.substring(excess) : text.substring(0, JdkValues.LONGEST_TEXT) + "…";
        return of(Kind.TEXT, type, kept);
    }

    void add(String name, Node part) {
        if (parts.isEmpty()) {
            parts = new ArrayList<>();
            names = name == null ? names : new ArrayList<>();
        }
        if (name != null) {
            names.add(name);
        }
        parts.add(part);
    }

    /** True only if this later look at an object surely shows no change. fdg compares the others. */
    boolean isAsBefore() {
        return isLike(earlier);
    }

    private boolean isLike(Node old) {
        if (old == null
                || kind != old.kind
                || type != old.type
                || size != old.size
                || parts.size() != old.parts.size()
                || !text.equals(old.text)) {
            return false;
        }
        for (int at = 0; at < parts.size(); at++) {
            Node part = parts.get(at);
            Node was = old.parts.get(at);
            if (part.identity == 0 ? was.identity != 0 || !part.isLike(was) : part.earlier != was) {
                return false;
            }
        }
        return true;
    }

    void markUnreadable() {
        kind = Kind.UNREADABLE;
        names = Collections.emptyList();
        parts = Collections.emptyList();
        size = 0;
    }
}
