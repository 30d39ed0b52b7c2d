package fdg.calls.watch;

/** How a call that the test makes stands to the test's failure. Each is nearer to it than the one before. */
public enum Phase {
    /** The test had failed already: it puts the failure in words, or tears the test down. */
    AFTER,
    /** An assertion passed after it, and it shares no object with what came later. */
    APART,
    /** An assertion passed after it, but it was given an object that the failure came from. */
    SHARING,
    /** An assertion passed after it, but it made or set up an object that the failure came from. */
    FEEDING,
    /** No assertion passed between it and the last call. */
    LATE,
    LAST
}
