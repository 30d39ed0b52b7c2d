package fdg.launch;

import fdg.Frameworks;
import fdg.Listener;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Runs tests that an earlier JVM ran, for the sake of the last. That one is known by its id, and by how many tests
 * with that id came before it. Only it reaches the listener under fdg's name for it, and nothing after it does.
 */
public final class Rerun implements Listener {
    private final String name;
    private final List<Step> steps;
    private final boolean isAlone;
    private final Listener listener;
    private final String wantedId;

    private int twinsToPass = -1;
    private boolean isWanted;
    private volatile boolean isOver;

    /** Alone, only those earlier steps run that no filter can tell from the last. */
    public Rerun(String name, List<Step> steps, boolean isAlone, Listener listener) {
        this.name = name;
        this.isAlone = isAlone;
        this.listener = listener;
        this.steps = new ArrayList<>();
        wantedId = Step.steady(steps.get(steps.size() - 1).id);
        for (Step step : steps) {
            boolean isTwin = Step.steady(step.id).equals(wantedId);
            twinsToPass += isTwin ? 1 : 0;
            if (isTwin || !isAlone) {
                this.steps.add(step);
            }
        }
    }

    public void run(ClassLoader loader) {
        for (int start = 0, end; start < steps.size() && !isOver; start = end) {
            Step first = steps.get(start);
            Framework finder = Frameworks.finderOf(first);
            Set<String> ids = new LinkedHashSet<>();
            for (end = start; end < steps.size() && continues(first, finder, ids, steps.get(end)); end++) {
                ids.add(steps.get(end).id);
            }
            Selection selection = new Selection(new ArrayList<>(ids), first.request, () -> isOver);
            if (finder != null) {
                Frameworks.run(loader, finder, selection, this);
                continue;
            }
            // A suite makes the tests of all its classes, which is slow, and runs the program for their sake.
            String ownClass = name.substring(0, name.indexOf("::"));
            if (isAlone && !ownClass.equals(first.root)) {
                Frameworks.run(loader, ownClass, selection, this);
            }
            if (!isOver) {
                Frameworks.run(loader, first.root, selection, this);
            }
        }
    }

    /** Whether one run of the framework can take this step too. The Platform runs an id once in a run. */
    private static boolean continues(Step first, Framework finder, Set<String> ids, Step next) {
        return next.request == first.request
                && Frameworks.finderOf(next) == finder
                && (finder != null || next.root.equals(first.root))
                && !(next.id.startsWith("[engine:") && ids.contains(next.id));
    }

    @Override
    public synchronized void begin(String id, String itsName, String label) {
        if (!isOver) {
            isWanted = Step.steady(id).equals(wantedId) && twinsToPass-- == 0;
            listener.begin(id, isWanted ? name : itsName.equals(name) ? name + " (another)" : itsName, label);
        }
    }

    @Override
    public synchronized void end(Throwable failure) {
        if (!isOver) {
            isOver = isWanted;
            listener.end(failure);
        }
    }

    /** An attempt that is retried counts as skipped, and has run code all the same. */
    @Override
    public synchronized void skip() {
        if (!isWanted) {
            end(null);
        } else if (!isOver) {
            isOver = true;
            listener.skip();
        }
    }

    @Override
    public void problem(String where, Throwable cause) {
        listener.problem(where, cause);
    }
}
