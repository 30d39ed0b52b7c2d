package fdg.nearby.search;

import fdg.nearby.reflect.Operation;
import fdg.nearby.seed.RelevantSetUp;
import fdg.nearby.seed.Seed;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** How a variant differs from its seed: in words, and as a distance. Observers are no part of it. */
public final class Difference {
    private static final int LONGEST_VALUE = 32;
    private static final int CONTEXT = 6;
    private static final int MOST_SHOWN = 2;

    /** About 1 for each small edit. */
    double editing;
    /** How many calls are gone that the seed's answer depended on, or should have. */
    int drops;
    /** The variant does nothing that the seed does not. */
    boolean onlyDrops = true;

    private final Seed seed;
    private final Set<String> changes = new LinkedHashSet<>();

    Difference(Seed seed, Variant variant) {
        this.seed = seed;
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
            change("stops at " + variant.judged().op.title(), 2);
        }
        if (drops > 0 || !changes.isEmpty()) {
            dropped.removeIf(step -> !matters(step));
        }
        if (!dropped.isEmpty()) {
            Set<Integer> inputs = new HashSet<>();
            dropped.forEach(step -> inputs.addAll(step.needs()));
            dropped.removeIf(step -> inputs.contains(step.id));
            changes.add("without " + (dropped.size() == 1 ? call(dropped.get(0)) : dropped.size() + " of its calls"));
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

    /** Whether every change fits in the note. */
    boolean fitsInNote() {
        return changes.size() <= MOST_SHOWN;
    }

    /** The note that is shown with the question: one short line. */
    public String note() {
        String words = String.join(", ", changes);
        if (seed.directCall == null) {
            return words;
        }
        return "calls "
                + (seed.directCall.owner.isAnonymousClass() ? seed.variant.judged().op : seed.directCall).title()
                + " directly" + (isNone() ? ", with the failing run's arguments" : "; " + words);
    }

    private void compare(Step was, Step now) {
        if (was.op != now.op) {
            compareSwapped(was, now);
            return;
        }
        String text = Literals.asText(was.op.owner, was.inputs);
        if (was.op.kind == Operation.Kind.ARRAY && text != null && Literals.isPlainText(text)) {
            compare(text, Literals.asText(now.op.owner, now.inputs));
        } else if (was.inputs.size() != now.inputs.size()) {
            long foreign = now.inputs.stream()
                    .filter(input -> !was.inputs.contains(input))
                    .count();
            double share = Math.abs(was.inputs.size() - now.inputs.size()) / (was.inputs.size() + 1.0);
            change(
                    cut(list(was, "{", "}"), 0) + " \u2192 " + cut(list(now, "{", "}"), 0),
                    1 + 1.5 * share + 1.5 * foreign);
        } else {
            for (int input = 0; input < was.inputs.size(); input++) {
                if (!(was.inputs.get(input) instanceof Step.Ref)) {
                    compare(was.inputs.get(input), now.inputs.get(input));
                }
            }
        }
    }

    private void compareSwapped(Step was, Step now) {
        if (was.op.name().equals(now.op.name())) {
            change("another overload of " + now.op.title(), 1.5);
        } else {
            change(was.op.title() + " \u2192 " + now.op.title(), 2);
        }
        List<Object> lost = new ArrayList<>(was.inputs);
        lost.removeAll(now.inputs);
        for (Object input : now.inputs) {
            if (input != null && !(input instanceof Step.Ref) && !was.inputs.contains(input)) {
                Object old = lost.stream()
                        .filter(input.getClass()::isInstance)
                        .findFirst()
                        .orElse(input);
                lost.remove(old);
                compare(old, input);
                editing += old == input ? 0.5 : 0;
            }
        }
    }

    private void compare(Object was, Object now) {
        if (Objects.equals(was, now)) {
            return;
        }
        String from = Literals.source(was);
        String to = Literals.source(now);
        int same = 0;
        while (same < Math.min(from.length(), to.length()) && from.charAt(same) == to.charAt(same)) {
            same++;
        }
        int start = Math.max(from.length(), to.length()) > LONGEST_VALUE ? Math.max(0, same - CONTEXT) : 0;
        change(cut(from, start) + " \u2192 " + cut(to, start), 1 + LiteralDistance.between(was, now));
    }

    private void change(String words, double size) {
        onlyDrops = false;
        changes.add(words);
        editing += size;
    }

    private static String call(Step step) {
        return cut((step.op.kind == Operation.Kind.NEW ? step.op.title() : step.op.name()) + list(step, "(", ")"), 0);
    }

    private static String list(Step step, String open, String close) {
        List<String> inputs = new ArrayList<>();
        for (Object input : step.inputs.subList(step.op.hasReceiver() ? 1 : 0, step.inputs.size())) {
            inputs.add(
                    input instanceof Step.Ref
                            ? "\u2026"
                            : Literals.source(input).replace("(byte) ", ""));
        }
        return open + String.join(", ", inputs) + close;
    }

    private static String cut(String text, int start) {
        int end = Math.min(text.length(), start + LONGEST_VALUE);
        return (start > 0 ? "\u2026" : "") + text.substring(start, end) + (end < text.length() ? "\u2026" : "");
    }
}
