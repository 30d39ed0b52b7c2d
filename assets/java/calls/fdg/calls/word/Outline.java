package fdg.calls.word;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A value as a tree of text, which can be fitted to a width. */
final class Outline {
    /** A part that cannot have this much room is left out. */
    private static final int NARROWEST_PART = 22;

    /** A part with more levels than this is flattened when it does not fit. */
    private static final int SHALLOW = 2;

    private static final int FULL_WIDTH = 76;
    private static final int LONGEST_FULL = 6000;

    /** What stands before it in its holder, such as {@code count=}. */
    String label = "";

    String head;
    /** Empty for a leaf. */
    String tail = "";

    final List<Outline> parts = new ArrayList<>();
    /** How many parts it has besides. Negative where that is not known. */
    int omitted;
    /** What is the first to go: a field that holds null, 0 or false, or only points back at an input. */
    boolean isMinor;

    Outline(String head) {
        this.head = head;
    }

    int length() {
        int length =
                label.length() + head.length() + tail.length() + more(omitted).length();
        for (int at = 0; at < parts.size(); at++) {
            length += parts.get(at).length() + (at > 0 || omitted != 0 ? 2 : 0);
        }
        return length;
    }

    private static String more(int count) {
        return count == 0 ? "" : count < 0 ? "…" : "… " + count + " more";
    }

    /** One line, of about this width at most. */
    String fit(int width) {
        return (length() > width ? compact(true) : this).cut(width, true);
    }

    /** Without minor fields, and without the objects that only wrap another. */
    private Outline compact(boolean isRoot) {
        Outline copy = new Outline(head);
        copy.label = label;
        copy.tail = tail;
        copy.omitted = omitted;
        parts.stream().filter(part -> !part.isMinor).forEach(part -> copy.parts.add(part.compact(false)));
        if (isRoot && copy.parts.size() < parts.size()) {
            copy.omitted = -1;
        }
        boolean isWrapper = tail.equals("}") && head.length() > 1 && copy.parts.size() == 1 && omitted == 0;
        if (isRoot || !isWrapper || copy.parts.get(0).tail.isEmpty()) {
            return copy;
        }
        copy.parts.get(0).label = "";
        return copy;
    }

    private String cut(int width, boolean isRoot) {
        int room = width - label.length();
        if (tail.isEmpty()) {
            return label + shorten(head, Math.max(room, NARROWEST_PART / 2));
        }
        if (!isRoot && length() > width && isDeeperThan(SHALLOW)) {
            return leaves().cut(width, false);
        }
        List<Outline> shown = new ArrayList<>(parts);
        int inside = room - head.length() - tail.length();
        boolean isTight = length() > width;
        if (isTight) {
            inside -= tail.equals("]") ? 12 : 4;
            if (!tail.equals("]")) {
                // Several short fields say more than the start of one long one.
                shown.sort(Comparator.comparing(part -> part.length() > 2 * NARROWEST_PART));
            }
            shown = new ArrayList<>(shown.subList(0, howManyFit(shown, inside)));
            shown.sort(Comparator.comparingInt(parts::indexOf));
        }
        int share = fairShare(shown, inside - 2 * Math.max(0, shown.size() - 1));
        List<String> texts = new ArrayList<>();
        for (Outline part : shown) {
            texts.add(part.cut(isTight ? share : width, false));
        }
        int left = parts.size() - shown.size();
        if (left > 0 || omitted != 0) {
            texts.add(more(omitted < 0 || !tail.equals("]") ? -1 : left + omitted));
        }
        return label + head + String.join(", ", texts) + tail;
    }

    private boolean isDeeperThan(int levels) {
        return !parts.isEmpty() && (levels == 0 || parts.stream().anyMatch(part -> part.isDeeperThan(levels - 1)));
    }

    /** In little room, a deep structure is better told by what it holds than by the classes around that. */
    private Outline leaves() {
        Outline flat = new Outline(head + "… ");
        flat.label = label;
        flat.tail = tail;
        addLeaves(flat, new HashSet<>());
        flat.omitted = flat.parts.isEmpty() ? -1 : 0;
        return flat;
    }

    /** A field's name is given once. */
    private void addLeaves(Outline flat, Set<String> labels) {
        for (Outline part : parts) {
            if (part.tail.isEmpty()) {
                Outline leaf = new Outline(part.head);
                leaf.label = labels.add(part.label) ? part.label : "";
                flat.parts.add(leaf);
            }
            part.addLeaves(flat, labels);
        }
    }

    /** A list shows a few elements well; an object shows a little of each field. */
    private int howManyFit(List<Outline> wanted, int room) {
        int least = tail.equals("]") ? Math.max(NARROWEST_PART, room / 2) : NARROWEST_PART;
        int count = 0;
        for (int left = room; count < wanted.size(); count++) {
            Outline part = wanted.get(count);
            left -= Math.min(part.length(), part.label.length() + least) + 2;
            if (left < -2) {
                break;
            }
        }
        return count == 0 && !wanted.isEmpty() && wanted.get(0).tail.isEmpty() ? 1 : count;
    }

    /** The width that the long parts can each have, once the short ones have all that they need. */
    private static int fairShare(List<Outline> shown, int room) {
        int[] lengths = shown.stream().mapToInt(Outline::length).sorted().toArray();
        int left = room;
        for (int at = 0; at < lengths.length; at++) {
            if (lengths[at] > left / (lengths.length - at)) {
                return left / (lengths.length - at);
            }
            left -= lengths[at];
        }
        return Math.max(room, 0);
    }

    /** Keeps both ends, as the end of a text is often what a call has just written. */
    static String shorten(String text, int width) {
        if (text.length() <= width) {
            return text;
        }
        int start = width * 2 / 3;
        int end = text.length() - (width - start - 1);
        start -= Character.isLowSurrogate(text.charAt(start)) ? 1 : 0;
        end += end < text.length() && Character.isLowSurrogate(text.charAt(end)) ? 1 : 0;
        return text.substring(0, start) + "…" + text.substring(end);
    }

    /** Over as many lines as it needs. */
    String full() {
        StringBuilder text = new StringBuilder();
        write(text, "");
        return shorten(text.toString(), LONGEST_FULL);
    }

    private void write(StringBuilder text, String indent) {
        if (tail.isEmpty()) {
            boolean isLong = head.length() > FULL_WIDTH;
            text.append(label).append(isLong ? head.replace("\\n", "\\n\n" + indent + " ") : head);
            return;
        }
        if (length() + indent.length() <= FULL_WIDTH || parts.stream().allMatch(part -> part.length() < 12)) {
            text.append(fit(length()));
            return;
        }
        text.append(label).append(head);
        for (Outline part : parts) {
            part.write(text.append('\n').append(indent).append("  "), indent + "  ");
        }
        text.append(omitted == 0 ? "" : "\n" + indent + "  " + more(omitted));
        text.append('\n').append(indent).append(tail);
    }
}
