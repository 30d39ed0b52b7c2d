package fdg.calls.look;

import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Writes a call's values as {@code run/value.rs} reads them: a list of nodes, which name each other by number. */
final class Json {
    /** Half a surrogate pair is no Unicode, so it travels this much higher, among the private characters. */
    private static final int LONE_SURROGATES = 0x100000;

    private final StringBuilder out = new StringBuilder("{");
    private final List<Node> nodes = new ArrayList<>();
    private final Map<Class<?>, Integer> classes = new LinkedHashMap<>();

    String write(CallValues values) {
        reference("receiver", values.receiver);
        reference("statics", values.statics);
        reference("result", values.result);
        reference("thrown", values.thrown);
        list("arguments", values.arguments, this::number);
        list("afterwards", values.afterwards, this::number);
        list("mocks", values.mockCalls, call -> mock(call, values.mocks.get(values.mockCalls.indexOf(call))));
        flag("is_partial", values.isPartial);
        key("nodes").append('[');
        // Writing one numbers its parts, which adds them to the list.
        for (int at = 0; at < nodes.size(); at++) {
            out.append(at == 0 ? "" : ",");
            node(nodes.get(at));
        }
        out.append(']');
        list("classes", classes.keySet(), this::describe);
        // Calls that nest share the nodes of a mock's call.
        nodes.forEach(node -> node.number = -1);
        return out.append('}').toString();
    }

    private void mock(MockCall call, Node receiver) {
        out.append('{');
        text("method", call.nameAndDescriptor);
        type(call.type);
        reference("receiver", receiver);
        list("arguments", call.arguments, this::number);
        reference("result", call.result);
        flag("is_write", call.isWrite);
        out.append('}');
    }

    private void node(Node node) {
        out.append('{');
        text("kind", node.kind.name());
        type(node.type);
        int end = node.text.length();
        while (end > 0 && node.kind == Node.Kind.PRIMITIVES && node.text.charAt(end - 1) == 0) {
            end--;
        }
        text("text", node.text.substring(0, end));
        if (end < node.text.length()) {
            key("zeros").append(node.text.length() - end);
        }
        text("thrown_at", node.thrownAt);
        text("printed", node.printed);
        list("names", node.names, this::quote);
        list("parts", node.parts, this::number);
        list("read", node.read, this::quote);
        reference("earlier", node.earlier);
        flag("is_unread", !node.isOpen);
        flag("is_spy", node.isSpy);
        if (node.size > 0) {
            key("size").append(node.size);
        }
        if (node.identity != 0) {
            key("identity").append(node.identity);
        }
        out.append('}');
    }

    private void describe(Class<?> type) {
        out.append('{');
        text("name", type.getName());
        try {
            // An anonymous class goes by what it extends.
            Class<?>[] interfaces = type.getInterfaces();
            text(
                    "base",
                    type.isAnonymousClass()
                            ? (interfaces.length > 0 ? interfaces[0] : type.getSuperclass()).getName()
                            : null);
            boolean isPublic = true;
            boolean isPrivate = false;
            Class<?> element = type;
            while (element.isArray()) {
                element = element.getComponentType();
            }
            for (Class<?> part = element; part != null; part = part.getEnclosingClass()) {
                isPublic &= Modifier.isPublic(part.getModifiers());
                isPrivate |= Modifier.isPrivate(part.getModifiers());
            }
            text("source_name", isPrivate ? null : type.getCanonicalName());
            flag("is_public", isPublic);
            flag("is_enum", type.isEnum());
            flag("needs_outer", type.isMemberClass() && !Modifier.isStatic(type.getModifiers()));
            flag("words_itself", !type.isArray() && Shape.of(type).wordsItself);
        } catch (LinkageError | InternalError oddNesting) {
            // Then it has only its name.
        }
        out.append('}');
    }

    private StringBuilder key(String name) {
        return out.append(out.charAt(out.length() - 1) == '{' ? "\"" : ",\"")
                .append(name)
                .append("\":");
    }

    private void flag(String name, boolean value) {
        if (value) {
            key(name).append(true);
        }
    }

    private void type(Class<?> type) {
        if (type != null) {
            classes.putIfAbsent(type, classes.size());
            key("class").append(classes.get(type));
        }
    }

    private void reference(String name, Node node) {
        if (node != null) {
            key(name);
            number(node);
        }
    }

    private void number(Node node) {
        if (node.number < 0) {
            node.number = nodes.size();
            nodes.add(node);
        }
        out.append(node.number);
    }

    private <T> void list(String name, Collection<T> items, Consumer<T> write) {
        if (!items.isEmpty()) {
            key(name).append('[');
            for (T item : items) {
                write.accept(item);
                out.append(',');
            }
            out.setCharAt(out.length() - 1, ']');
        }
    }

    private void text(String name, String text) {
        if (text != null && !text.isEmpty()) {
            key(name);
            quote(text);
        }
    }

    private static boolean isPlain(char c) {
        return c >= ' ' && c != '"' && c != '\\' && c < Character.MIN_SURROGATE;
    }

    private void quote(String text) {
        int plain = 0;
        while (plain < text.length() && isPlain(text.charAt(plain))) {
            plain++;
        }
        out.append('"').append(plain == text.length() ? text : text.substring(0, plain));
        for (int at = plain; at < text.length(); ) {
            int c = text.codePointAt(at);
            at += Character.charCount(c);
            if (c < ' ' || c == '"' || c == '\\') {
                out.append(c < 16 ? "\\u000" : "\\u00").append(Integer.toHexString(c));
            } else {
                out.appendCodePoint(
                        c <= Character.MAX_SURROGATE && c >= Character.MIN_SURROGATE ? c + LONE_SURROGATES : c);
            }
        }
        out.append('"');
    }
}
