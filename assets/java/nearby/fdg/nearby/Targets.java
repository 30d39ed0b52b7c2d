package fdg.nearby;

import fdg.nearby.Event.Thing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Finds the calls whose results a failing test was judging when it failed. */
final class Targets {
    private static final int MOST = 3;

    private final Trace trace;
    private final List<Event> events;
    private final Set<Event> found = new LinkedHashSet<>();

    private Targets(Trace trace, int first) {
        this.trace = trace;
        events = trace.events.subList(first, trace.events.size());
    }

    /** Among the events from {@code first} on, the likeliest first. */
    static List<Event> of(Trace trace, int first, Throwable failure) {
        Targets targets = new Targets(trace, first);
        if (!targets.events.isEmpty()) {
            targets.find(targets.lastBefore(failure));
        }
        return new ArrayList<>(targets.found).subList(0, Math.min(MOST, targets.found.size()));
    }

    /** What a tear-down does comes later. */
    private int lastBefore(Throwable failure) {
        Set<Throwable> seen = new HashSet<>();
        for (Throwable cause = failure; cause != null && seen.add(cause); cause = cause.getCause()) {
            for (StackTraceElement frame : cause.getStackTrace()) {
                String caller = frame.getClassName() + '.' + frame.getMethodName();
                for (int index = events.size() - 1; index >= 0; index--) {
                    Site site = events.get(index).site;
                    if (site != null && site.line == frame.getLineNumber() && site.caller.equals(caller)) {
                        return lastWithin(index);
                    }
                }
            }
        }
        return events.size() - 1;
    }

    /** An assertion may itself run part of the test, as one that expects an exception or groups others does. */
    private int lastWithin(int index) {
        int last = index;
        int lastFailed = -1;
        while (last + 1 < events.size() && events.get(last + 1).isWithin(events.get(index))) {
            last++;
            lastFailed = events.get(last).failed ? last : lastFailed;
        }
        return lastFailed >= 0 && events.get(index).check ? lastFailed : last;
    }

    private void find(int last) {
        Event failing = events.get(last);
        if (failing.failed && failing.telling) {
            add(failing);
            return;
        }
        if (failing.check) {
            // The actual value follows the expected one, unless that is a matcher.
            List<Object> checked = new ArrayList<>(failing.inputs);
            Collections.reverse(checked);
            checked.sort(Comparator.comparing(input -> input instanceof Thing && ((Thing) input).isCheck()));
            checked.forEach(input -> addSourceOf(input, last));
        }
        if (found.isEmpty()) {
            addUnused(last);
        }
    }

    /** A primitive has no identity, so it is taken to come from the latest call that gave its like. */
    private void addSourceOf(Object checked, int last) {
        if (checked instanceof Thing) {
            addSourceOf((Thing) checked);
            return;
        }
        int checks = 0;
        for (int index = last - 1; index >= 0; index--) {
            Event event = events.get(index);
            checks += event.check ? 1 : 0;
            // Truth values and small numbers are as often the test's own doing.
            if (checks > 0 && Run.isCommon(Run.describe(checked, null).replace("L", ""))) {
                return;
            }
            if (event.telling && !event.forEffect && !event.failed && isLike(event.result, checked)) {
                if (found.isEmpty() || checks == 0) {
                    add(event);
                }
                return;
            }
        }
    }

    private void addSourceOf(Thing thing) {
        for (int source = thing.sources.size() - 1; source >= 0; source--) {
            Event event = thing.sources.get(source);
            if (event.check && !event.things().contains(thing)) {
                event.inputs.forEach(checked -> addSourceOf(checked, Math.max(0, events.indexOf(event))));
                return;
            } else if (event.telling) {
                add(event);
                return;
            }
        }
        // The test made it, and the program filled it.
        for (int use = thing.uses.size() - 1; use >= 0; use--) {
            if (thing.uses.get(use).runsProgram()) {
                add(thing.uses.get(use));
                return;
            }
        }
    }

    /** The latest results that no other call took: the test compared them itself, or expected an exception. */
    private void addUnused(int last) {
        for (int index = last; index >= 0; index--) {
            Event event = events.get(index);
            if (!found.isEmpty() && (event.check || event.telling && event.forEffect)) {
                return;
            }
            Thing result = trace.thingOf(event.result);
            boolean taken =
                    result != null && result.uses.stream().anyMatch(use -> use.index > event.index && use.telling);
            if (event.telling && (found.isEmpty() || !taken)) {
                add(event);
                if (event.forEffect || event.failed) {
                    return;
                }
            }
        }
    }

    /** A comparison, or a look at an exception, is part of the assertion: what it was given is the target. */
    private void add(Event event) {
        boolean compares = !event.runsProgram()
                && event.op.kind == Op.Kind.CALL
                && (!event.op.hasReceiver()
                        || event.op.owner == String.class
                        || event.op.name().equals("equals"));
        boolean readsException = event.op.hasReceiver()
                && !event.things().isEmpty()
                && event.things().get(0).sources.stream().anyMatch(source -> source.thrown != null && source.telling);
        if (!compares && !readsException) {
            found.add(event);
            return;
        }
        for (Thing thing : event.things()) {
            thing.sources.stream()
                    .filter(source -> source.telling && source.index < event.index)
                    .findFirst()
                    .ifPresent(this::add);
        }
    }

    private static boolean isLike(Object result, Object checked) {
        if (result instanceof Character && checked instanceof Number) {
            return (Character) result == ((Number) checked).doubleValue();
        }
        return result instanceof Number && checked instanceof Number && Literals.is(result)
                ? Double.compare(((Number) result).doubleValue(), ((Number) checked).doubleValue()) == 0
                : Literals.is(result) && Objects.equals(result, checked);
    }
}
