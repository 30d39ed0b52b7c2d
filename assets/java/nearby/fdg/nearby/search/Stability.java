package fdg.nearby.search;

import fdg.nearby.replay.Replay;
import fdg.nearby.replay.Replayer;

/** Keeps out the variants whose answer changes with the clock, by chance or from one run to the next. */
public final class Stability {
    /** A variant that draws random values must give one answer this many times. */
    private static final int CHANCE_REPEATS = 24;

    private Stability() {}

    /** Null unless the variant gives the same answer again, whatever the clock says. */
    public static Replay confirmedRun(Replayer replayer, Finding finding) {
        Replay run = null;
        for (int repeat = 0; repeat < (run != null && run.usedChance ? CHANCE_REPEATS : 2); repeat++) {
            run = replayer.replay(finding.variant, finding.seed.allowance(), repeat == 0);
            if (!run.finished(finding.variant)
                    || !run.answer.equals(finding.run.answer)
                    || !run.message.equals(finding.run.message)) {
                return null;
            }
        }
        return run;
    }
}
