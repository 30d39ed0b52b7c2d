package fdg.calls;

/** What passes between fdg and this JVM. {@code record/messages.rs} gives each one's fields. */
public enum Message {
    // From fdg.
    RECORD,
    QUIT,
    // To fdg.
    START,
    LOG,
    ROUTE,
    PHASES,
    CALL,
    NAMED,
    TOTALS,
    END
}
