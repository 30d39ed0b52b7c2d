package fdg.nearby.seed;

import fdg.nearby.Ledger;
import fdg.nearby.record.FailingTest;
import fdg.nearby.reflect.Access;
import fdg.nearby.reflect.Operation;
import fdg.nearby.replay.Replay;
import fdg.nearby.replay.Replayer;
import fdg.nearby.replay.SuspectLines;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.Arrays;

/** Builds variants on {@link Ledger} by hand, as if they had been recorded. */
public final class Variants {
    public static final Replayer REPLAYER = new Replayer(Variants.class.getClassLoader(), new SuspectLines());
    public static final Step.Ref LEDGER = new Step.Ref(0);

    private Variants() {}

    public static Operation op(String name, Class<?>... parameters) {
        return Operation.jdk(Ledger.class, name, parameters);
    }

    public static Step step(int id, Operation op, Object... inputs) {
        Step.Role role = op.resultType() == void.class ? Step.Role.EFFECT : Step.Role.VALUE;
        return new Step(id, op, Arrays.asList(inputs), role);
    }

    public static Variant of(Step... steps) {
        return new Variant(Arrays.asList(steps));
    }

    /** Step 0 makes a ledger, a step adds each entry, and the last counts them. */
    public static Variant counting(String... entries) {
        Step[] steps = new Step[entries.length + 2];
        steps[0] = step(0, op("<init>"));
        for (int id = 1; id <= entries.length; id++) {
            steps[id] = step(id, op("add", String.class), LEDGER, entries[id - 1]);
        }
        steps[entries.length + 1] = step(entries.length + 1, op("count"), LEDGER);
        return of(steps);
    }

    public static Variant summing(Object... amounts) {
        return of(
                step(0, Operation.of(Operation.Kind.ARRAY, int[].class, null), amounts),
                step(1, op("sum", int[].class), new Step.Ref(0)));
    }

    public static Replay replay(Variant variant) {
        return REPLAYER.replay(variant, Seed.MOST_ALLOWANCE);
    }

    public static Seed seed(Variant variant) {
        Seed.Source source = new Seed.Source(new FailingTest("shop.LedgerTest", "fails", ""), false, false);
        return new Seed(variant, variant, replay(variant), new Access("shop"), source);
    }
}
