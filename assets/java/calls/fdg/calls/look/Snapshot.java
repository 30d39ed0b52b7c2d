package fdg.calls.look;

import fdg.calls.look.Node.Kind;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Copies values into nodes, nearest first and within a budget. It calls no code but the JDK's. */
final class Snapshot {
    private static final int MOST_ELEMENTS = 100;
    private static final int MOST_PRIMITIVES = 1 << 13;
    private static final int LONGEST_STRING = 1 << 16;

    /** Those that can change, nearest first. */
    final List<Node> changeable = new ArrayList<>();
    /** The objects of {@link #changeable}. */
    final List<Object> originals = new ArrayList<>();
    /** Whether the budget left something unread. */
    boolean isPartial;

    private final Map<Object, Node> nodes = new IdentityHashMap<>();
    private final Secrets secrets;
    private final Snapshot earlier;

    Snapshot(Secrets secrets, Snapshot earlier) {
        this.secrets = secrets;
        this.earlier = earlier;
    }

    Node find(Object value) {
        return nodes.get(value);
    }

    /** A value that has a name in the class {@code owner}, which may mark it as a secret. */
    Node named(String name, String owner, Object value) {
        if (value != null && !(value instanceof Boolean || value instanceof Enum) && Secrets.isSecret(name, owner)) {
            secrets.follow(value);
            if (value instanceof String || value.getClass().isArray() || JdkValues.isJdk(value.getClass())) {
                return Node.of(Kind.SECRET, value.getClass(), Secrets.MASK);
            }
            Node holder = of(value);
            holder.holdsSecrets = true;
            return holder;
        }
        return of(value);
    }

    Node of(Object value) {
        Node constant = constant(value);
        if (constant != null) {
            return constant;
        }
        Node node = nodes.get(value);
        if (node == null) {
            node = unopened(value);
            node.earlier = earlier == null ? null : earlier.find(value);
            nodes.put(value, node);
            // Two equal dates are the same to a reader, whichever object holds each.
            node.live = node.kind == Kind.ATOM ? null : value;
            if (node.kind != Kind.OPAQUE) {
                changeable.add(node);
                originals.add(value);
            }
        }
        return node;
    }

    private static Node constant(Object value) {
        if (value == null) {
            return Node.of(Kind.ATOM, null, "null");
        }
        Class<?> type = value.getClass();
        if (type == String.class) {
            String text = (String) value;
            return Node.of(
                    Kind.TEXT, type, text.length() > LONGEST_STRING ? text.substring(0, LONGEST_STRING) + "…" : text);
        }
        if (value instanceof Enum) {
            return Node.of(Kind.ATOM, ((Enum<?>) value).getDeclaringClass(), ((Enum<?>) value).name());
        }
        if (value instanceof Class) {
            return Node.of(Kind.ATOM, type, Names.of((Class<?>) value) + ".class");
        }
        boolean isBox = type == Boolean.class
                || type == Character.class
                || value instanceof Number && type.getName().startsWith("java.lang.");
        return isBox ? Node.of(Kind.ATOM, type, value.toString()) : null;
    }

    private static Node unopened(Object value) {
        Class<?> type = value.getClass();
        if (type.isArray()) {
            Node node = new Node(type.getComponentType().isPrimitive() ? Kind.PRIMITIVES : Kind.LIST, type);
            node.size = Array.getLength(value);
            return node;
        }
        if (Mocks.isMock(value) || Mocks.isProxy(type)) {
            String what = Mocks.isMock(value) ? "mock " : "proxy ";
            return Node.of(Kind.OPAQUE, type, what + Names.of(Mocks.imitated(type)));
        }
        if (type.getName().contains("$$Lambda")) {
            return Node.of(Kind.OPAQUE, type, "lambda");
        }
        Node text = JdkValues.isJdk(type) ? JdkValues.asText(value) : null;
        if (text != null) {
            return text;
        }
        if (JdkValues.canIterate(value)) {
            return new Node(value instanceof Map ? Kind.MAP : Kind.LIST, type);
        }
        return shownFields(type).isEmpty() && JdkValues.isJdk(type)
                ? Node.of(Kind.OPAQUE, type, Names.of(type))
                : new Node(Kind.OBJECT, type);
    }

    /** The class's static fields that can change, as if they were an object's. */
    Node statics(Class<?> type) {
        Node node = new Node(Kind.OBJECT, type);
        node.isOpen = true;
        for (Field field : Fields.declaredBy(type)) {
            Class<?> held = field.getType();
            boolean canChange = !Modifier.isFinal(field.getModifiers())
                    || Collection.class.isAssignableFrom(held)
                    || Map.class.isAssignableFrom(held)
                    || held.getName().startsWith("java.util.concurrent.atomic.");
            if (Fields.isStatic(field) && canChange && !isToolsField(field)) {
                node.add(field.getName(), named(field.getName(), type.getName(), Fields.get(field, null)));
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
            left -= 1 + node.parts.size() + (node.array == null ? 0 : Array.getLength(node.array) / 64);
            for (int at = 0; at < node.parts.size(); at++) {
                Node part = node.parts.get(at);
                if (part.path == null && node.path != null && part.type != null) {
                    part.path = Names.path(node, at);
                }
                waiting.add(part);
            }
        }
    }

    void open(Node node) {
        if (node.isOpen) {
            return;
        }
        node.isOpen = true;
        try {
            if (node.kind == Kind.OBJECT) {
                readFields(node);
            } else if (node.kind == Kind.PRIMITIVES) {
                int kept = Math.min(node.size, MOST_PRIMITIVES);
                node.array = Array.newInstance(node.type.getComponentType(), kept);
                System.arraycopy(node.live, 0, node.array, 0, kept);
            } else {
                readElements(node);
            }
        } catch (ConcurrentModificationException | IndexOutOfBoundsException stale) {
            // A view of a list that has changed since. What was read stays.
            isPartial = true;
        }
    }

    private void readFields(Node node) {
        for (Field field : shownFields(node.type)) {
            String name = field.getName();
            Object value = Fields.get(field, node.live);
            boolean isSecret = node.holdsSecrets
                    && (value instanceof String || value instanceof char[] || value instanceof byte[]);
            node.add(name, named(isSecret ? "secret" : name, node.type.getName(), value));
        }
    }

    private void readElements(Node node) {
        if (node.kind == Kind.MAP) {
            Map<?, ?> map = (Map<?, ?>) node.live;
            node.size = map.size();
            Iterator<? extends Map.Entry<?, ?>> entries =
                    SteadyOrder.entries(map).iterator();
            while (entries.hasNext() && node.parts.size() < 2 * MOST_ELEMENTS) {
                Map.Entry<?, ?> entry = entries.next();
                Object key = entry.getKey();
                Node value = key instanceof String ? named((String) key, "", entry.getValue()) : of(entry.getValue());
                node.add(null, of(key));
                node.add(null, value);
            }
            return;
        }
        Collection<?> all =
                node.type.isArray() ? java.util.Arrays.asList((Object[]) node.live) : (Collection<?>) node.live;
        node.size = all.size();
        for (Iterator<?> each = SteadyOrder.elements(all).iterator();
                each.hasNext() && node.parts.size() < MOST_ELEMENTS; ) {
            node.add(null, of(each.next()));
        }
    }

    private static final ClassValue<List<Field>> SHOWN_FIELDS = new ClassValue<List<Field>>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            List<Field> shown = new ArrayList<>();
            for (Class<?> part = type; part != null; part = part.getSuperclass()) {
                List<String> telling = JdkValues.isJdk(part) ? JdkValues.tellingFields(part) : null;
                if (telling != null && telling.isEmpty()) {
                    continue;
                }
                for (Field field : Fields.declaredBy(part)) {
                    boolean isShown = telling == null ? !isToolsField(field) : telling.contains(field.getName());
                    if (isShown && !Fields.isStatic(field)) {
                        shown.add(field);
                    }
                }
            }
            return shown;
        }
    };

    /** The class's own come before those that it inherits. */
    private static List<Field> shownFields(Class<?> type) {
        return SHOWN_FIELDS.get(type);
    }

    /** Compilers and agents add these. Loggers lead to the whole application. */
    private static boolean isToolsField(Field field) {
        String name = field.getName();
        String type = field.getType().getSimpleName();
        boolean isCaptured = name.startsWith("this$") || name.startsWith("val$");
        return field.isSynthetic() && !isCaptured
                || name.startsWith("$")
                || name.equals("metaClass")
                || type.equals("Logger")
                || type.equals("Log");
    }

    /** Lets go of the program's objects. */
    void release() {
        nodes.values().forEach(node -> node.live = null);
        nodes.clear();
        changeable.clear();
        originals.clear();
    }
}
