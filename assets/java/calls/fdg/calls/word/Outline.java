package fdg.calls.word;

import java.util.ArrayList;
import java.util.List;

/** A value as a tree of text, which can be fitted to a width. */
final class Outline {
    /** A part that cannot have this much room is left out. */
    private static final int NARROWEST_PART = 22;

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
    /** A field that holds null, 0 or false is the first to go. */
    boolean isDefault;

    private int length = -1;

    Outline(String head) {
        this.head = head;
    }

    int length() {
        if (length < 0) {
            length = label.length() + head.length() + tail.length() + more(omitted).length();
            for (int at = 0; at < parts.size(); at++) {
                length += parts.get(at).length() + (at > 0 || omitted != 0 ? 2 : 0);
            }
        }
        return length;
    }

    private static String more(int count) {
        return count == 0 ? "" : count < 0 ? "…" : "… " + count + " more";
    }

    /** One line, of about this width at most. */
    String fit(int width) {
        int room = width - label.length();
        if (tail.isEmpty()) {
            return label + shorten(head, Math.max(room, NARROWEST_PART / 2));
        }
        List<Outline> shown = new ArrayList<>(parts);
        int inside = room - head.length() - tail.length();
        if (length() > width) {
            shown.removeIf(part -> part.isDefault);
            inside -= 4;
            shown = shown.subList(0, howManyFit(shown, inside));
        }
        int share = fairShare(shown, inside - 2 * Math.max(0, shown.size() - 1));
        List<String> texts = new ArrayList<>();
        shown.forEach(part -> texts.add(part.fit(length() > width ? share : width)));
        int left = parts.size() - shown.size();
        if (left > 0 || omitted != 0) {
            texts.add(more(omitted < 0 || !tail.equals("]") ? -1 : left + omitted));
        }
        return label + head + String.join(", ", texts) + tail;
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
        return count;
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
