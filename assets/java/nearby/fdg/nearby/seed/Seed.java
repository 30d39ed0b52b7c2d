package fdg.nearby.seed;

import fdg.nearby.record.FailingTest;
import fdg.nearby.reflect.Access;
import fdg.nearby.replay.Replay;
import fdg.nearby.variant.Variant;

/** What variants are made from: the steps of a failing test that lead to its failure. */
public final class Seed {
    static final long LEAST_ALLOWANCE = 30_000;
    static final long MOST_ALLOWANCE = 20_000_000;

    /** Where a seed's call comes from. */
    public static final class Source {
        public final FailingTest test;
        /** The call gave the assertion's expected value, and another call the actual one. */
        public final boolean wasExpected;
        /** The test looked at the message of what was thrown. */
        public final boolean readsMessage;

        Source(FailingTest test, boolean wasExpected, boolean readsMessage) {
            this.test = test;
            this.wasExpected = wasExpected;
            this.readsMessage = readsMessage;
        }
    }

    public final Variant variant;
    /** Without the steps that make no difference to its answer. */
    public final Variant core;

    public final Replay run;
    public final Access access;
    public final Source source;

    Seed(Variant variant, Variant core, Replay run, Access access, Source source) {
        this.variant = variant;
        this.core = core;
        this.run = run;
        this.access = access;
        this.source = source;
    }

    /** The work after which one of its variants is taken to hang. */
    public long allowance() {
        return allowanceAfter(run);
    }

    static long allowanceAfter(Replay run) {
        return Math.min(MOST_ALLOWANCE, LEAST_ALLOWANCE + (run.aborted ? 0 : 10 * run.work));
    }
}
