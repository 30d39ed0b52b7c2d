package fdg.calls.word;

import fdg.calls.look.Names;
import fdg.calls.look.Node;
import fdg.calls.look.Node.Kind;
import fdg.calls.look.Secrets;
import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Unfolds a graph of nodes into an {@link Outline}. An object that is met again is only named. */
final class Outliner {
    private static final int MOST_UNFOLDED = 300;
    private static final int DEEPEST = 12;
    private static final int MOST_NUMBERS = 400;
    /** An object of no more plain fields than this is written out wherever it stands. */
    private static final int SMALL = 4;

    /** What {@code Object.toString()} adds differs from run to run, and an answer belongs to the text shown. */
    private static final Pattern IDENTITY_HASH = Pattern.compile("(?<=[\\w;])@[0-9a-f]{6,8}(?![\\w.])");

    enum Detail {
        ALL,
        /** Of an object whose fields the call read, only those. */
        READ,
        /** What the call was given goes by its name, and what it made is written out. */
        NEW
    }

    private static final class Task {
        final Node node;
        final Outline outline;
        final int depth;

        Task(Node node, Outline outline, int depth) {
            this.node = node;
            this.outline = outline;
            this.depth = depth;
        }
    }

    private final Secrets secrets;
    private final Detail detail;
    private final Map<Node, Node> seen = new IdentityHashMap<>();
    private final Deque<Task> waiting = new ArrayDeque<>();

    private Outliner(Secrets secrets, Detail detail) {
        this.secrets = secrets;
        this.detail = detail;
    }

    static Outline outline(Node root, Detail detail, Secrets secrets) {
        Outliner outliner = new Outliner(secrets, detail);
        Outline outline = outliner.start(root, 0);
        for (int unfolded = 0; !outliner.waiting.isEmpty(); unfolded++) {
            Task task = outliner.waiting.poll();
            if (unfolded < MOST_UNFOLDED && task.depth < DEEPEST && task.node.isOpen) {
                outliner.unfold(task);
            } else {
                task.outline.omitted = -1;
            }
        }
        return outline;
    }

    private Outline start(Node node, int depth) {
        if (node.kind == Kind.PRIMITIVES && node.isOpen) {
            return primitives(node.array, 0, Array.getLength(node.array), node.size, secrets);
        }
        if (node.kind.compareTo(Kind.OBJECT) < 0) {
            return new Outline(leaf(node, secrets));
        }
        boolean isSmall = isSmall(node);
        if (detail == Detail.NEW && depth > 0 && !isSmall && node.earlier != null && node.earlier.path != null) {
            return new Outline(secrets.mask(node.earlier.path));
        }
        Outline outline =
                new Outline(node.kind == Kind.OBJECT ? Names.of(node.type) + "{" : node.kind == Kind.MAP ? "{" : "[");
        outline.tail = outline.head.equals("[") ? "]" : "}";
        if (seen.put(node, node) == null || isSmall) {
            waiting.add(new Task(node, outline, depth));
        } else {
            outline.omitted = -1;
        }
        return outline;
    }

    private static boolean isSmall(Node node) {
        return node.isOpen
                && node.parts.size() <= SMALL
                && node.parts.stream().allMatch(part -> part.kind.compareTo(Kind.OBJECT) < 0);
    }

    static String leaf(Node node, Secrets secrets) {
        if (node.kind == Kind.TEXT) {
            return Quoting.string(IDENTITY_HASH.matcher(secrets.mask(node.text)).replaceAll("@hash"));
        }
        if (node.type == Character.class) {
            return Quoting.character(node.text.charAt(0));
        }
        return node.kind == Kind.OPAQUE ? "‹" + node.text + "›" : Quoting.plain(secrets.mask(node.text));
    }

    private void unfold(Task task) {
        Node node = task.node;
        int step = node.kind == Kind.MAP ? 2 : 1;
        boolean onlyRead = detail == Detail.READ && node.names.stream().anyMatch(node.read::contains);
        for (int at = 0; at < node.parts.size(); at += step) {
            if (onlyRead && !node.read.contains(node.names.get(at))) {
                continue;
            }
            Node value = node.parts.get(at + step - 1);
            Outline part = start(value, task.depth + 1);
            if (node.kind == Kind.OBJECT) {
                part.label = Names.field(node.names.get(at)) + "=";
                boolean isZeroOfFew = isSmall(node) && value.text.startsWith("0");
                boolean pointsBack = task.depth > 0 && value.kind == Kind.OBJECT && part.tail.isEmpty();
                part.isMinor = !onlyRead && (isDefault(value) && !isZeroOfFew || pointsBack);
            } else if (node.kind == Kind.MAP) {
                part.label = keyOf(node.parts.get(at)) + "=";
            } else if (at > 0
                    && value.kind == Kind.OBJECT
                    && value.type == node.parts.get(at - 1).type
                    && part.tail.equals("}")) {
                part.head = "{";
            }
            task.outline.parts.add(part);
        }
        task.outline.omitted = node.kind == Kind.OBJECT ? 0 : Math.max(0, node.size - node.parts.size() / step);
    }

    /** A key is shown two levels deep at most, so one that holds its own map ends. */
    private String keyOf(Node key) {
        if (key.kind.compareTo(Kind.OBJECT) < 0) {
            return Outline.shorten(leaf(key, secrets), 60);
        }
        Outliner inner = new Outliner(secrets, Detail.ALL);
        Outline outline = inner.start(key, 0);
        if (key.kind != Kind.MAP && key.isOpen && !inner.waiting.isEmpty()) {
            inner.unfold(inner.waiting.poll());
        }
        inner.waiting.forEach(task -> task.outline.omitted = -1);
        return outline.fit(60);
    }

    private static boolean isDefault(Node value) {
        boolean isEmpty = value.kind.compareTo(Kind.OBJECT) > 0 && value.isOpen && value.size == 0;
        return isEmpty || value.kind == Kind.ATOM && value.text.matches("null|false|0|0\\.0|NaN|\0");
    }

    /** Part of an array of {@code size} elements. Characters, and bytes that spell text, are shown as text. */
    static Outline primitives(Object array, int from, int to, int size, Secrets secrets) {
        int end = to;
        while (end > from
                && to - from > 16
                && Array.get(array, end - 1).toString().matches("0|0\\.0|\0|false")) {
            end--;
        }
        end = to - end < 8 ? to : end;
        String rest = size > to - from
                ? "… " + (size - (end - from)) + " more"
                : end < to ? "… " + (to - end) + " zeros" : "";
        String text = asText(array, from, end);
        if (text != null) {
            String kind = array instanceof char[] ? "chars " : "bytes ";
            return new Outline(kind + Quoting.string(secrets.mask(text)) + rest);
        }
        Outline outline = new Outline("[");
        outline.tail = "]";
        for (int at = from; at < Math.min(end, from + MOST_NUMBERS); at++) {
            outline.parts.add(new Outline(Array.get(array, at).toString()));
        }
        if (end - from > MOST_NUMBERS || size > to - from) {
            outline.omitted = size - outline.parts.size();
        } else if (!rest.isEmpty()) {
            outline.parts.add(new Outline(rest));
        }
        return outline;
    }

    private static String asText(Object array, int from, int to) {
        if (array instanceof char[]) {
            return new String((char[]) array, from, to - from);
        }
        if (!(array instanceof byte[]) || to - from < 2) {
            return null;
        }
        String text = new String((byte[]) array, from, to - from, StandardCharsets.ISO_8859_1);
        return text.chars().allMatch(c -> c >= ' ' && c < 127 || c == '\n' || c == '\r' || c == '\t') ? text : null;
    }
}
