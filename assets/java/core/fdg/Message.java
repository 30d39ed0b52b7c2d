package fdg;

import java.util.Locale;

/** The kinds of message between fdg and a JVM that runs tests. {@code jvm/protocol.rs} is the other side, and lists the fields. */
public enum Message {
    // From fdg.
    CONFIGURE,
    WELCOME,
    CLASS,
    PROCEED,

    // To fdg.
    READY,
    NEXT,
    ENTER,
    BEGIN,
    END,
    PROBLEM,
    DONE,
    HELLO,
    REWRITE,
    REQUEST,
    LAUNCH,
    TURN,
    NOTE,
    SERIALISED,
    ALIVE;

    /** The first field of a message of this kind. */
    public final String word = name().toLowerCase(Locale.ROOT);

    /** Throws unless the word names one of the kinds that may come at this point. */
    public static Message among(String word, Message... expected) {
        for (Message kind : expected) {
            if (kind.word.equals(word)) {
                return kind;
            }
        }
        throw new IllegalStateException("unexpected message from fdg: " + word);
    }
}
