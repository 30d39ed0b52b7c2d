package fdg.calls;

/** What passes between fdg and this JVM. {@code questions/calls/messages.rs} gives each one's fields. */
public enum Message {
    // From fdg.
    METHOD,
    CENSUS,
    CAPTURE,
    UNDO,
    QUIT,
    // To fdg.
    ROUTE,
    PHASES,
    CALL,
    VALUE,
    TOTALS,
    END
}
