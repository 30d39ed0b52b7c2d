package fdg.nearby.seed;

import fdg.nearby.record.FailingTest;
import fdg.nearby.reflect.Access;
import fdg.nearby.reflect.Operation;
import fdg.nearby.replay.Run;
import fdg.nearby.variant.Variant;

/** What variants are made from: a slice of a failing test, or a call from within its run. */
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

    public final Run run;
    public final Access access;
    public final Source source;
    /** The suspect that the seed calls directly; null where it does what the test did. */
    public final Operation directCall;

    Seed(Variant variant, Variant core, Run run, Access access, Source source, Operation directCall) {
        this.variant = variant;
        this.core = core;
        this.run = run;
        this.access = access;
        this.source = source;
        this.directCall = directCall;
    }

    /** The work after which one of its variants is taken to hang. */
    public long allowance() {
        return allowanceAfter(run);
    }

    static long allowanceAfter(Run run) {
        return allowanceAfter(run.aborted ? 0 : run.work);
    }

    static long allowanceAfter(long work) {
        return Math.min(MOST_ALLOWANCE, LEAST_ALLOWANCE + 10 * work);
    }
}
