package fdg.nearby.seed;

import fdg.nearby.record.Event;
import fdg.nearby.record.Event.TrackedObject;
import fdg.nearby.record.Site;
import fdg.nearby.record.Trace;
import fdg.nearby.reflect.Operation;
import fdg.nearby.replay.Replay;
import fdg.nearby.variant.Literals;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Finds the calls whose results a failing test was judging when it failed. */
final class JudgedCalls {
    private static final int MOST = 3;

    private final Trace trace;
    private final List<Event> events;
    private final Set<Event> found = new LinkedHashSet<>();

    private JudgedCalls(Trace trace, int first) {
        this.trace = trace;
        events = trace.events.subList(first, trace.events.size());
    }

    /** Among the events from {@code first} on, the likeliest first. */
    static List<Event> of(Trace trace, int first, Throwable failure) {
        JudgedCalls targets = new JudgedCalls(trace, first);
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
        return lastFailed >= 0 && events.get(index).isAssertion ? lastFailed : last;
    }

    private void find(int last) {
        Event failing = events.get(last);
        if (failing.failed && failing.showsProgram) {
            add(failing);
            return;
        }
        if (failing.isAssertion) {
            // The actual value follows the expected one, unless that is a matcher.
            List<Object> checked = new ArrayList<>(failing.inputs);
            Collections.reverse(checked);
            checked.sort(Comparator.comparing(
                    input -> input instanceof TrackedObject && ((TrackedObject) input).isAssertion()));
            checked.forEach(input -> addSourceOf(input, last));
        }
        if (found.isEmpty()) {
            addUnused(last);
        }
    }

    /** A primitive has no identity, so it is taken to come from the latest call that gave its like. */
    private void addSourceOf(Object checked, int last) {
        if (checked instanceof TrackedObject) {
            addSourceOf((TrackedObject) checked);
            return;
        }
        int checks = 0;
        for (int index = last - 1; index >= 0; index--) {
            Event event = events.get(index);
            checks += event.isAssertion ? 1 : 0;
            // Truth values and small numbers are as often the test's own doing.
            if (checks > 0 && Replay.isCommon(Replay.describe(checked, null).replace("L", ""))) {
                return;
            }
            if (event.showsProgram && !event.forEffect && !event.failed && isLike(event.result, checked)) {
                if (found.isEmpty() || checks == 0) {
                    add(event);
                }
                return;
            }
        }
    }

    private void addSourceOf(TrackedObject object) {
        for (int source = object.sources.size() - 1; source >= 0; source--) {
            Event event = object.sources.get(source);
            if (event.isAssertion && !event.objects().contains(object)) {
                event.inputs.forEach(checked -> addSourceOf(checked, Math.max(0, events.indexOf(event))));
                return;
            } else if (event.showsProgram) {
                add(event);
                return;
            }
        }
        // The test made it, and the program filled it.
        for (int use = object.uses.size() - 1; use >= 0; use--) {
            if (object.uses.get(use).runsProgram()) {
                add(object.uses.get(use));
                return;
            }
        }
    }

    /** The latest results that no other call took: the test compared them itself, or expected an exception. */
    private void addUnused(int last) {
        for (int index = last; index >= 0; index--) {
            Event event = events.get(index);
            if (!found.isEmpty() && (event.isAssertion || event.showsProgram && event.forEffect)) {
                return;
            }
            TrackedObject result = trace.trackedOf(event.result);
            boolean taken =
                    result != null && result.uses.stream().anyMatch(use -> use.index > event.index && use.showsProgram);
            if (event.showsProgram && (found.isEmpty() || !taken)) {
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
                && event.op.kind == Operation.Kind.CALL
                && (!event.op.hasReceiver()
                        || event.op.owner == String.class
                        || event.op.name().equals("equals"));
        boolean readsException = event.op.hasReceiver()
                && !event.objects().isEmpty()
                && event.objects().get(0).sources.stream()
                        .anyMatch(source -> source.thrown != null && source.showsProgram);
        if (!compares && !readsException) {
            found.add(event);
            return;
        }
        for (TrackedObject object : event.objects()) {
            object.sources.stream()
                    .filter(source -> source.showsProgram && source.index < event.index)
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
