package fdg.calls.word;

import java.util.Locale;

/** Text as Java source writes it, so that nothing in it is invisible. */
final class Quoting {
    private Quoting() {}

    static String string(String text) {
        return '"' + escape(text, "\"\\") + '"';
    }

    static String character(char c) {
        return "'" + escape(String.valueOf(c), "'\\") + "'";
    }

    static String plain(String text) {
        return escape(text, "");
    }

    private static String escape(String text, String special) {
        StringBuilder out = new StringBuilder();
        text.codePoints().forEach(c -> {
            int known = "\n\r\t\b\f".indexOf(c);
            if (known >= 0 || special.indexOf(c) >= 0) {
                out.append('\\').append(known >= 0 ? "nrtbf".charAt(known) : (char) c);
            } else if (isVisible(c)) {
                out.appendCodePoint(c);
            } else {
                for (char unit : Character.toChars(c)) {
                    out.append(String.format(Locale.ROOT, "\\u%04x", (int) unit));
                }
            }
        });
        return out.toString();
    }

    private static boolean isVisible(int c) {
        switch (Character.getType(c)) {
            case Character.CONTROL:
            case Character.FORMAT:
            case Character.SURROGATE:
            case Character.PRIVATE_USE:
            case Character.UNASSIGNED:
            case Character.NON_SPACING_MARK:
            case Character.LINE_SEPARATOR:
            case Character.PARAGRAPH_SEPARATOR:
            case Character.SPACE_SEPARATOR:
                return c == ' ';
            default:
                return true;
        }
    }
}
