package fdg.nearby;

import fdg.nearby.reflect.Hazard;
import fdg.nearby.reflect.Origin;
import fdg.nearby.seed.BorrowedLiterals;

/** What fdg asks of this JVM, with the fields that follow the name. {@code nearby/protocol.rs} is the other side. */
enum ToSearcher {
    /** The random seed, and then an {@link Origin} and a path for each root of the class path. */
    START,
    /** Pairs of a {@link Hazard} and a pattern for the calls that have it. */
    HAZARDS,
    /** For each method that a failing test runs: {@code class.name(descriptor)}, and its lines that are run. */
    SUSPECTS,
    /** For each suspect line: its number, and its weight from 0 to 1. */
    WEIGH,
    /** Literals that variants may borrow, as {@link BorrowedLiterals#borrow} takes them. */
    BORROW,
    /** A failing test's class, method and stack traces. May be answered by {@link FromSearcher#UNUSABLE}. */
    RECORD,
    /** The number of a finding that the user called Incorrect. */
    FOLLOW,
    /** How many edits to try, and the most milliseconds. Answered by a {@link FromSearcher#FINDING} for each coverage. */
    SEARCH,
    /** Numbers of findings. Answered by a {@link FromSearcher#TEST} for each that proves stable. */
    WRITE
}
