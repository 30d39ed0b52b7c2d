package fdg.calls.look;

import fdg.calls.look.Node.Kind;
import java.io.ByteArrayOutputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.Buffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/** Copies values into nodes, nearest first and within a budget. It calls no code but the JDK's. */
final class Snapshot {
    private static final int MOST_ELEMENTS = 200;
    private static final int MOST_PRIMITIVES = 1 << 13;

    /** Those that can change, nearest first. */
    final List<Node> changeable = new ArrayList<>();
    /** Whether the budget left something unread. */
    boolean isPartial;

    private final Map<Object, Node> nodes = new IdentityHashMap<>();
    private final NamedTexts named;
    private final Snapshot earlier;

    Snapshot(NamedTexts named, Snapshot earlier) {
        this.named = named;
        this.earlier = earlier;
    }

    Node find(Object value) {
        return nodes.get(value);
    }

    Node of(Object value) {
        Node node = constant(value);
        node = node == null ? nodes.get(value) : node;
        if (node != null) {
            return node;
        }
        try {
            node = unopened(value);
        } catch (Refusal | RuntimeException unreadable) {
            node = Node.of(Kind.UNREADABLE, value.getClass(), "");
        }
        node.earlier = earlier == null ? null : earlier.find(value);
        node.identity = System.identityHashCode(value);
        node.live = value;
        nodes.put(value, node);
        changeable.add(node);
        return node;
    }

    private static Node constant(Object value) {
        if (value == null) {
            return Node.of(Kind.ATOM, null, "null");
        }
        Class<?> type = value.getClass();
        if (type == String.class) {
            return Node.ofText(type, (String) value, false);
        }
        if (value instanceof Enum) {
            return Node.of(Kind.ATOM, ((Enum<?>) value).getDeclaringClass(), ((Enum<?>) value).name());
        }
        if (value instanceof Class) {
            return Node.of(Kind.ATOM, type, ((Class<?>) value).getName());
        }
        return CallValues.isBox(value) ? Node.of(Kind.ATOM, type, value.toString()) : null;
    }

    private static Node unopened(Object value) {
        Class<?> type = value.getClass();
        if (type.isArray()) {
            Node node = new Node(type.getComponentType().isPrimitive() ? Kind.PRIMITIVES : Kind.LIST, type);
            node.size = Array.getLength(value);
            return node;
        }
        if (Mocks.isMock(value)) {
            Node node = Mocks.isSpy(value)
                    ? new Node(Kind.OBJECT, Mocks.imitated(type))
                    : Node.of(Kind.MOCK, Mocks.imitated(type), "");
            node.isSpy = node.kind == Kind.OBJECT;
            return node;
        }
        if (Mocks.isProxy(type)) {
            return Node.of(Kind.PROXY, Mocks.imitated(type), "");
        }
        if (type.getName().contains("$$Lambda")) {
            return Node.of(Kind.LAMBDA, Object.class, "");
        }
        if (Futures.isPending(value)) {
            return Node.of(Kind.PENDING, type, "");
        }
        boolean hasParts = value instanceof Throwable
                || value instanceof Buffer
                || Futures.isFuture(value)
                || value instanceof Properties && Fields.get(Properties.class, "defaults", value) != null;
        if (hasParts || !JdkValues.isJdk(type)) {
            return new Node(Kind.OBJECT, type);
        }
        Node text = JdkValues.asText(value);
        if (text != null) {
            return text;
        }
        if (Containers.canRead(value)) {
            return new Node(value instanceof Map ? Kind.MAP : Kind.LIST, type);
        }
        return Shape.of(type).fields.isEmpty() ? Node.of(Kind.OPAQUE, type, "") : new Node(Kind.OBJECT, type);
    }

    /** The class's static fields that can change, as if they were an object's. */
    Node statics(Class<?> type) {
        Node node = Node.of(Kind.OBJECT, type, "");
        for (Field field : Fields.declaredBy(type)) {
            Class<?> held = field.getType();
            boolean canChange = !Modifier.isFinal(field.getModifiers())
                    || Collection.class.isAssignableFrom(held)
                    || Map.class.isAssignableFrom(held)
                    || held == StringBuilder.class
                    || held.getName().startsWith("java.util.concurrent.atomic.");
            if (Fields.isStatic(field) && canChange && !Shape.isToolsField(field)) {
                node.add(field.getName(), of(Fields.get(field, null)));
            }
        }
        return node;
    }

    /** Opens what can be reached from {@code roots}, until that has given {@code budget} parts. */
    void explore(List<Node> roots, int budget) {
        Deque<Node> waiting = new ArrayDeque<>(roots);
        Map<Node, Node> seen = new IdentityHashMap<>();
        for (int left = budget; !waiting.isEmpty(); ) {
            Node node = waiting.poll();
            if (node.kind.compareTo(Kind.OBJECT) < 0 || seen.put(node, node) != null) {
                continue;
            }
            if (left <= 0) {
                isPartial = true;
                return;
            }
            open(node);
            left -= 1 + node.parts.size() + node.text.length() / 128;
            waiting.addAll(node.parts);
        }
    }

    void open(Node node) {
        if (node.isOpen) {
            return;
        }
        node.isOpen = true;
        try {
            if (node.kind == Kind.OBJECT) {
                readObject(node, node.live);
            } else if (node.kind == Kind.PRIMITIVES) {
                node.text = primitives(node.live, Math.min(node.size, MOST_PRIMITIVES));
            } else {
                readElements(node, node.live);
            }
        } catch (Refusal | RuntimeException unreadable) {
            // Such as a view of a list that has changed since.
            node.markUnreadable();
        }
    }

    private void readObject(Node node, Object value) {
        Shape shape = Shape.of(node.type);
        if (value instanceof Throwable) {
            readThrowable(node, (Throwable) value, shape);
        } else if (value instanceof Buffer) {
            node.add("position", of(((Buffer) value).position()));
            node.add("limit", of(((Buffer) value).limit()));
            node.add("content", part(JdkValues.contentOf((Buffer) value), node.type));
        } else if (Futures.isFuture(value)) {
            Futures.addOutcome(node, value, this);
        } else if (Containers.canRead(value)) {
            Node elements = new Node(value instanceof Map ? Kind.MAP : Kind.LIST, JdkValues.base(node.type));
            elements.live = value;
            open(elements);
            elements.live = null;
            node.add("super", elements);
        } else if (shape.hasHiddenState && !JdkValues.isJdk(node.type)) {
            node.add("super", part(inheritedContent(value), JdkValues.base(node.type)));
        }
        for (int at = 0; at < shape.fields.size(); at++) {
            node.add(shape.names.get(at), of(Fields.get(shape.fields.get(at), value)));
        }
    }

    private static Object inheritedContent(Object value) {
        if (value instanceof Date) {
            return new Date(Inherited.get(value, "getTime", Long.class));
        }
        if (value instanceof ByteArrayOutputStream) {
            return Inherited.get(value, "toByteArray", byte[].class);
        }
        return null;
    }

    /** A copy of what an object holds, which has no identity of its own. Null stands for what cannot be read. */
    private Node part(Object copy, Class<?> holder) {
        Node node = copy == null ? Node.of(Kind.UNREADABLE, holder, "") : unopened(copy);
        node.live = copy;
        open(node);
        node.live = null;
        return node;
    }

    private void readThrowable(Node node, Throwable thrown, Shape shape) {
        if (shape.wordsItsMessage) {
            node.add("detailMessage", of(Fields.get(Throwable.class, "detailMessage", thrown)));
        } else {
            node.add("message", of(thrown.getMessage()));
        }
        Throwable cause = Inherited.get(thrown, "getCause", Throwable.class);
        if (cause != null) {
            node.add("cause", of(cause));
        }
        StackTraceElement[] stack = Inherited.get(thrown, "getStackTrace", StackTraceElement[].class);
        if (stack.length > 0 && !(thrown instanceof StackOverflowError)) {
            node.thrownAt = stack[0].getClassName() + "." + stack[0].getMethodName() + ":" + stack[0].getLineNumber();
        }
    }

    private void readElements(Node node, Object container) {
        node.size = Containers.size(container);
        Iterator<?> each = Containers.elements(container);
        for (int count = 0; count < MOST_ELEMENTS && each.hasNext(); count++) {
            Object element = each.next();
            if (node.kind == Kind.MAP) {
                node.add(null, of(((Map.Entry<?, ?>) element).getKey()));
                element = ((Map.Entry<?, ?>) element).getValue();
            }
            node.add(null, of(element));
        }
        if (node.kind == Kind.MAP && node.size > MOST_ELEMENTS) {
            named.noteEntries(container, node.size, each);
        }
    }

    /** Characters and bytes as text, and other numbers with commas between. */
    private static String primitives(Object array, int count) {
        if (array instanceof char[]) {
            return new String((char[]) array, 0, count);
        }
        if (array instanceof byte[]) {
            return new String((byte[]) array, 0, count, StandardCharsets.ISO_8859_1);
        }
        StringBuilder text = new StringBuilder();
        for (int at = 0; at < count; at++) {
            text.append(at == 0 ? "" : ",").append(Array.get(array, at));
        }
        return text.toString();
    }

    /** Lets go of the program's objects, but for futures that may yet give something. */
    void release() {
        changeable.forEach(node -> node.live = node.kind == Kind.PENDING ? node.live : null);
        nodes.clear();
        changeable.clear();
    }
}
