package fdg.nearby;

/** What variants are made from: a slice of a failing test, or a call from within its run. */
final class Seed {
    static final long LEAST_ALLOWANCE = 30_000;
    static final long MOST_ALLOWANCE = 20_000_000;

    /** Where a seed's call comes from. */
    static final class Source {
        final FailingTest test;
        /** The assertion compared it with something else that the program gave, and took that to be wrong. */
        final boolean wasExpected;
        /** The test looked at the message of what was thrown. */
        final boolean readsMessage;

        Source(FailingTest test, boolean wasExpected, boolean readsMessage) {
            this.test = test;
            this.wasExpected = wasExpected;
            this.readsMessage = readsMessage;
        }
    }

    final Variant variant;
    /** Without the steps that make no difference to its answer. */
    final Variant core;

    final Run run;
    final Access access;
    final Source source;
    /** The suspect that it calls directly; null where it does what the test did. */
    final Op cutIn;

    Seed(Variant variant, Variant core, Run run, Access access, Source source, Op cutIn) {
        this.variant = variant;
        this.core = core;
        this.run = run;
        this.access = access;
        this.source = source;
        this.cutIn = cutIn;
    }

    /** The work after which one of its variants is taken to hang. */
    long allowance() {
        return allowanceAfter(run);
    }

    static long allowanceAfter(Run run) {
        return allowanceAfter(run.aborted ? 0 : run.work);
    }

    static long allowanceAfter(long work) {
        return Math.min(MOST_ALLOWANCE, LEAST_ALLOWANCE + 10 * work);
    }
}
