package fdg.calls.look;

import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Texts that are in no recorded value but may be secrets, each with its name. fdg decides, and masks them. */
public final class NamedTexts {
    private static final int MOST_TEXTS = 20_000;
    private static final int MOST_HOLDERS = 500;
    private static final int LONGEST = 8192;
    private static final int BUDGET = 200;
    /** For a value that a probe has reported as a secret. */
    private static final String SECRET = "secret";

    /** By text. */
    public final Map<String, String> secrets = new ConcurrentHashMap<>();
    /** By name. */
    public final Map<String, String> entries = new ConcurrentHashMap<>();

    private final Set<Long> holders = ConcurrentHashMap.newKeySet();

    public void noteSecret(Object value) {
        if (value instanceof String) {
            add((String) value);
        } else if (value instanceof char[] && ((char[]) value).length <= LONGEST) {
            add(new String((char[]) value));
        } else if (value instanceof byte[] && ((byte[]) value).length <= LONGEST) {
            add(new String((byte[]) value, StandardCharsets.ISO_8859_1));
        } else if (value != null && JdkValues.isJdk(value.getClass()) && isNew(value, 0)) {
            Snapshot snapshot = new Snapshot(this, null);
            Node root = snapshot.of(value);
            snapshot.explore(Collections.singletonList(root), BUDGET);
            int step = root.kind == Node.Kind.MAP ? 2 : 1;
            for (int at = step - 1; at < root.parts.size(); at += step) {
                addIfText(root.parts.get(at));
            }
            addIfText(root);
        }
    }

    private void addIfText(Node node) {
        if (node.kind == Node.Kind.TEXT) {
            add(node.text);
        }
    }

    private void add(String text) {
        if (text.length() <= LONGEST && secrets.size() < MOST_TEXTS) {
            secrets.put(text, SECRET);
        }
    }

    /** Those of a large map that its node has no room for. */
    void noteEntries(Object map, int size, Iterator<?> rest) {
        for (int left = isNew(map, size) ? MOST_TEXTS - entries.size() : 0; left > 0 && rest.hasNext(); left--) {
            Map.Entry<?, ?> entry = (Map.Entry<?, ?>) rest.next();
            if (entry.getKey() instanceof String && entry.getValue() instanceof String) {
                entries.put((String) entry.getKey(), (String) entry.getValue());
            }
        }
    }

    private boolean isNew(Object holder, int size) {
        return holders.size() < MOST_HOLDERS && holders.add((long) size << 32 | System.identityHashCode(holder));
    }
}
