package fdg.nearby.variant;

import fdg.nearby.reflect.Operation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A straight run of steps, of which the last is observed. Immutable. */
public final class Variant {
    public final List<Step> steps;

    public Variant(List<Step> steps) {
        this.steps = Collections.unmodifiableList(steps);
    }

    public Step last() {
        return steps.get(steps.size() - 1);
    }

    /** The step that the question is about: the last that is no mere observer, or else the first. */
    public Step judged() {
        int index = steps.size() - 1;
        while (index > 0 && steps.get(index).role == Step.Role.OBSERVER) {
            index--;
        }
        return steps.get(index);
    }

    /** Null where there is none. */
    public Step step(int id) {
        for (Step step : steps) {
            if (step.id == id) {
                return step;
            }
        }
        return null;
    }

    public Variant replacing(Step edited) {
        List<Step> copy = new ArrayList<>(steps);
        copy.replaceAll(step -> step.id == edited.id ? edited : step);
        return new Variant(copy).withoutLeftovers(this);
    }

    public Variant observing(Operation op, int id) {
        List<Step> longer = new ArrayList<>(steps);
        int free = Math.min(0, steps.stream().mapToInt(step -> step.id).min().orElse(0)) - 1;
        longer.add(new Step(free, op, Collections.singletonList(new Step.Ref(id)), Step.Role.OBSERVER));
        return new Variant(longer);
    }

    public Variant endingAt(Step last) {
        return new Variant(new ArrayList<>(steps.subList(0, steps.indexOf(last) + 1))).withoutLeftovers(this);
    }

    /** Without these steps and those that need them; null if the last is among them. */
    public Variant without(Collection<Step> dropped) {
        Set<Integer> gone = new HashSet<>();
        dropped.forEach(step -> gone.add(step.id));
        List<Step> kept = new ArrayList<>();
        for (Step step : steps) {
            if (gone.contains(step.id) || !Collections.disjoint(step.needs(), gone)) {
                gone.add(step.id);
            } else {
                kept.add(step);
            }
        }
        return gone.contains(last().id) ? null : new Variant(kept).withoutLeftovers(this);
    }

    /** The steps that used {@code bypassed} take {@code input} instead. */
    public Variant bypassing(Step bypassed, Object input) {
        List<Step> kept = new ArrayList<>();
        for (Step step : steps) {
            if (step != bypassed) {
                kept.add(step.taking(input, bypassed.id));
            }
        }
        return new Variant(kept).withoutLeftovers(this);
    }

    /** Drops the steps that only served what {@code earlier} had and this has not. */
    private Variant withoutLeftovers(Variant earlier) {
        Set<Integer> wereNeeded = new HashSet<>();
        earlier.steps.forEach(step -> wereNeeded.addAll(step.needs()));
        Set<Integer> needed = new HashSet<>();
        List<Step> kept = new ArrayList<>();
        for (int index = steps.size() - 1; index >= 0; index--) {
            Step step = steps.get(index);
            if (kept.isEmpty() || needed.contains(step.id) || !wereNeeded.contains(step.id)) {
                kept.add(step);
                needed.addAll(step.needs());
            }
        }
        Collections.reverse(kept);
        return new Variant(kept);
    }

    /** The steps that share an object with the last one, directly or through other steps. */
    public Set<Integer> connectedToLast() {
        Set<Integer> connected = new HashSet<>(Collections.singleton(last().id));
        for (int before = 0; before < connected.size(); ) {
            before = connected.size();
            for (Step step : steps) {
                if (connected.contains(step.id) || !Collections.disjoint(step.needs(), connected)) {
                    connected.add(step.id);
                    connected.addAll(step.needs());
                }
            }
        }
        return connected;
    }

    /** Equal for variants that do the same. */
    public String key() {
        Map<Integer, Integer> places = new HashMap<>();
        StringBuilder key = new StringBuilder();
        for (Step step : steps) {
            places.put(step.id, places.size());
            key.append(step.op.key());
            for (Object input : step.inputs) {
                key.append(',');
                key.append(
                        input instanceof Step.Ref ? "#" + places.get(((Step.Ref) input).id) : Literals.source(input));
            }
            key.append(';');
        }
        return key.toString();
    }
}
