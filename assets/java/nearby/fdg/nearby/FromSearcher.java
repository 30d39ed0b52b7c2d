package fdg.nearby;

import fdg.nearby.search.Finding;

/** What this JVM tells fdg, with the fields that follow the name. */
enum FromSearcher {
    /** Why no variant can be made from the failing test. */
    UNUSABLE,
    /** Its number, its effort, its {@link Finding.Observation} and the suspect lines that it runs. */
    FINDING,
    /** The finding's number, {@code pkg.Class::method}, the failing test's method, the note and the source. */
    TEST,
    /** Ends the replies to every request. */
    DONE
}
