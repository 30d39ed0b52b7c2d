package fdg.calls.word;

import java.util.Locale;

/** One value of a question. */
public final class Row {
    public enum Role {
        GIVEN,
        READ,
        MOCK,
        RETURNED,
        THREW,
        CHANGED;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public final Role role;
    public final String name;
    public final String shortText;
    /** Empty where the short text is all. */
    public final String fullText;

    Row(Role role, String name, String shortText, String fullText) {
        this.role = role;
        this.name = name;
        this.shortText = shortText;
        this.fullText = fullText.equals(shortText) ? "" : fullText;
    }
}
