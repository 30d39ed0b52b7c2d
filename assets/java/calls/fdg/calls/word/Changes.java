package fdg.calls.word;

import fdg.calls.look.Change;
import fdg.calls.look.Node;
import fdg.calls.look.Node.Kind;
import fdg.calls.look.Secrets;
import fdg.calls.word.Outliner.Detail;
import java.lang.reflect.Array;

/** Says what a call changed, leaving out what stayed. */
final class Changes {
    private final Secrets secrets;

    Changes(Secrets secrets) {
        this.secrets = secrets;
    }

    Row row(Change change, int width) {
        Outline before = Outliner.outline(change.before, Detail.ALL, secrets);
        Outline after = Outliner.outline(change.after, Detail.NEW, secrets);
        String name = secrets.mask(change.path);
        String full = before.full() + " → " + after.full();
        String whole = fromTo(before, after, width);
        if (!change.isInPlace || before.length() + after.length() <= width / 2) {
            return new Row(Row.Role.CHANGED, name, whole, full);
        }
        if (change.after.kind == Kind.PRIMITIVES) {
            return slice(change, name, width, full);
        }
        String part = change.after.kind == Kind.TEXT ? appended(change, width) : elements(change, width);
        return new Row(Row.Role.CHANGED, name, part == null ? whole : part, full);
    }

    /** The new value is what is being judged, so it has most of the room. */
    private static String fromTo(Outline before, Outline after, int width) {
        String old = before.fit(Math.max(width / 3, width - after.length()));
        return old + " → " + after.fit(width - old.length());
    }

    private String appended(Change change, int width) {
        String before = secrets.mask(change.before.text);
        String after = secrets.mask(change.after.text);
        if (!after.startsWith(before)) {
            return null;
        }
        return "appended " + Outline.shorten(Quoting.string(after.substring(before.length())), width);
    }

    private Row slice(Change change, String name, int width, String full) {
        Object before = change.before.array;
        Object after = change.after.array;
        int from = 0;
        int to = Array.getLength(after);
        while (Array.get(before, from).equals(Array.get(after, from))) {
            from++;
        }
        while (Array.get(before, to - 1).equals(Array.get(after, to - 1))) {
            to--;
        }
        String text = fromTo(
                Outliner.primitives(before, from, to, to - from, secrets),
                Outliner.primitives(after, from, to, to - from, secrets),
                width);
        return new Row(Row.Role.CHANGED, name + "[" + from + (to - from > 1 ? ".." + (to - 1) : "") + "]", text, full);
    }

    private String elements(Change change, int width) {
        Kind kind = change.after.kind;
        if (kind != Kind.LIST && kind != Kind.MAP) {
            return null;
        }
        int step = kind == Kind.MAP ? 2 : 1;
        int start = change.sameAtStart / step;
        int end = change.sameAtEnd / step;
        Outline gone = middle(change.before, Detail.ALL, start, end);
        Outline come = middle(change.after, Detail.NEW, start, end);
        if (gone.parts.isEmpty() && come.parts.isEmpty()) {
            return "size " + change.before.size + " → " + change.after.size;
        }
        String place = kind == Kind.MAP || start + end == 0 ? "" : " at " + start;
        if (gone.parts.isEmpty()) {
            return "added " + come.fit(width) + (end == 0 ? "" : place);
        }
        return (come.parts.isEmpty() ? "removed " + gone.fit(width) : fromTo(gone, come, width)) + place;
    }

    private Outline middle(Node container, Detail detail, int start, int end) {
        return Outliner.outline(container.slice(start, end), detail, secrets);
    }
}
