package fdg.nearby.search;

import fdg.nearby.reflect.Operation;
import fdg.nearby.seed.RelevantSetUp;
import fdg.nearby.seed.Seed;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** How a variant differs from its seed: in words, and as a distance. Observers are no part of it. */
public final class Difference {
    private static final int MOST_SHOWN = 2;

    /** About 1 for each small edit. */
    double editing;
    /** How many calls are gone that the seed's answer depended on, or should have. */
    int drops;
    /** The variant does nothing that the seed does not. */
    boolean onlyDrops = true;

    /** No value is another, and no other method is called, though another overload may be. */
    private boolean sameValues = true;

    /** How many changes the reader must take in. Idle set-up that is gone is named, but is not among them. */
    private final int toNotice;

    private final Seed seed;
    private final Variant variant;
    private final Set<String> changes = new LinkedHashSet<>();

    Difference(Seed seed, Variant variant) {
        this.seed = seed;
        this.variant = variant;
        List<Step> dropped = new ArrayList<>();
        for (Step was : seed.variant.steps) {
            Step now = variant.step(was.id);
            if (now != null && now.role != Step.Role.OBSERVER) {
                compare(was, now);
            } else if ((was.op.isInvocation() || was.op.kind == Operation.Kind.SET) && was.id < variant.judged().id) {
                dropped.add(was);
                drops += matters(was) ? 1 : 0;
            }
        }
        if (variant.judged().id != seed.variant.judged().id) {
            change(Wording.endsAt(variant.judged(), variant), 2);
        }
        toNotice = changes.size() + Math.min(drops, 1);
        if (toNotice > 0) {
            dropped.removeIf(step -> !matters(step) && step.role != Step.Role.EFFECT);
        }
        if (!dropped.isEmpty()) {
            Set<Integer> inputs = new HashSet<>();
            dropped.forEach(step -> inputs.addAll(step.needs()));
            dropped.removeIf(step -> inputs.contains(step.id));
            changes.add(Wording.dropped(dropped, variant));
        }
    }

    private boolean matters(Step step) {
        return seed.core.step(step.id) != null
                || RelevantSetUp.isSetting(step)
                || RelevantSetUp.isMentioned(step, seed.variant);
    }

    boolean isNone() {
        return changes.isEmpty();
    }

    /** Whether the program is given what the failing test gave it, but for set-up that made no difference. */
    boolean keepsInputs() {
        return sameValues && drops == 0;
    }

    /** Whether every change fits in the note. */
    boolean fitsInNote() {
        return toNotice <= MOST_SHOWN;
    }

    /** The note that is shown with the question: one short line. */
    public String note() {
        return String.join("; ", changes);
    }

    private void compare(Step was, Step now) {
        if (!was.op.key().equals(now.op.key())) {
            compareSwapped(was, now);
        } else if (was.op.kind == Operation.Kind.ARRAY) {
            compareArrays(was, now);
        } else {
            for (int input = 0; input < was.inputs.size(); input++) {
                compareLiterals(was.inputs.get(input), now.inputs.get(input), now);
            }
        }
    }

    private void compareArrays(Step was, Step now) {
        if (was.inputs.equals(now.inputs)) {
            return;
        }
        sameValues = false;
        String from = Literals.asText(was.op.owner, was.inputs);
        String to = Literals.asText(now.op.owner, now.inputs);
        if (from != null && to != null && Literals.isPlainText(from) && Literals.isPlainText(to)) {
            compareLiterals(from, to, now);
        } else if (was.inputs.size() != now.inputs.size()) {
            long foreign = now.inputs.stream()
                    .filter(input -> !was.inputs.contains(input))
                    .count();
            double share = Math.abs(was.inputs.size() - now.inputs.size()) / (was.inputs.size() + 1.0);
            change(Wording.arrayChanged(was, now), 1 + 1.5 * share + 1.5 * foreign);
        } else {
            List<Integer> places = new ArrayList<>();
            double size = 0;
            for (int at = 0; at < was.inputs.size(); at++) {
                if (!Objects.equals(was.inputs.get(at), now.inputs.get(at))) {
                    places.add(at);
                    size += 1 + LiteralDistance.between(was.inputs.get(at), now.inputs.get(at));
                }
            }
            Object old = was.inputs.get(places.get(0));
            Object element = now.inputs.get(places.get(0));
            if (places.size() == 1 && Literals.is(old) && Literals.is(element)) {
                compareLiterals(old, element, now);
            } else {
                change(Wording.arrayChanged(was, now), size);
            }
        }
    }

    /** A new literal is paired with a lost one of its class, and told as a change of its own. */
    private void compareSwapped(Step was, Step now) {
        List<Object> lost = new ArrayList<>(was.inputs);
        lost.removeAll(now.inputs);
        List<Object> news = new ArrayList<>();
        Map<Object, Object> oldByNew = new LinkedHashMap<>();
        for (Object input : now.inputs) {
            if (input != null && Literals.is(input) && !was.inputs.contains(input)) {
                Object old = lost.stream()
                        .filter(input.getClass()::isInstance)
                        .findFirst()
                        .orElse(null);
                if (old == null) {
                    news.add(input);
                } else {
                    lost.remove(old);
                    oldByNew.put(input, old);
                }
            }
        }
        boolean isOverload = was.op.name().equals(now.op.name());
        sameValues &= isOverload;
        change(
                Wording.swapped(was, now, input -> news.contains(input) || lost.contains(input)),
                (isOverload ? 1.5 : 2) + 0.5 * news.size());
        oldByNew.forEach((input, old) -> compareLiterals(old, input, now));
    }

    /** An input that is another step's result changes only with that step, which is told by itself. */
    private void compareLiterals(Object was, Object now, Step step) {
        if (Literals.is(was) && Literals.is(now) && !Objects.equals(was, now)) {
            sameValues = false;
            change(Wording.literalChanged(was, now, step, variant), 1 + LiteralDistance.between(was, now));
        }
    }

    private void change(String words, double size) {
        onlyDrops = false;
        changes.add(words);
        editing += size;
    }
}
