package fdg.calls.look;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** A value as it was at one moment. */
public final class Node {
    public enum Kind {
        /** Its text says all: a number, a constant, a date. */
        ATOM,
        /** Its text is to be quoted: a string, or what a builder or writer holds. */
        TEXT,
        /** Its text only names it: a stream, a lambda, a mock. */
        OPAQUE,
        SECRET,
        OBJECT,
        LIST,
        /** Its parts are keys and values in turn. */
        MAP,
        PRIMITIVES
    }

    public final Kind kind;
    /** Null for null. */
    public final Class<?> type;

    public String text = "";
    /** An object's fields, as many as its parts. */
    public List<String> names = Collections.emptyList();

    public List<Node> parts = Collections.emptyList();
    /** A copy of the start of an array of primitives. */
    public Object array;
    /** How many elements it has, kept or not. */
    public int size;
    /** Whether its parts have been read. */
    public boolean isOpen;
    /** The shortest way to it from the call's inputs, such as {@code this.items[2]}. */
    public String path;
    /** The fields that the call read. */
    public Set<String> read = Collections.emptySet();
    /** The same object when the call began. */
    public Node earlier;

    /** Null for what cannot change, and once the call has ended. */
    Object live;
    /** Its name marks it as a secret, so all its text is one. */
    boolean holdsSecrets;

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

    /** A list or map without this many of its kept elements at each end. */
    public Node slice(int atStart, int atEnd) {
        int step = kind == Kind.MAP ? 2 : 1;
        Node slice = of(kind, type, "");
        slice.parts = parts.subList(atStart * step, parts.size() - atEnd * step);
        slice.size = slice.parts.size() / step;
        return slice;
    }

    /** Whether a field that held this and now holds {@code other} was left alone. */
    boolean isSame(Node other) {
        return live != null || other.live != null ? live == other.live : type == other.type && text.equals(other.text);
    }
}
