package fdg.nearby.seed;

import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The set-up that a variant keeps though today's answer is the same without it. That the program ignores it may
 * be the very fault, and without it the wrong answer would be right.
 */
public final class RelevantSetUp {
    private RelevantSetUp() {}

    /** Whether a step brings in a name that the judged call's inputs mention, as an option "last" is by the argument "-last". */
    public static boolean isMentioned(Step step, Variant variant) {
        if (step.role != Step.Role.EFFECT) {
            return false;
        }
        List<String> mentions = new ArrayList<>();
        addTexts(variant.judged(), 0, variant, mentions);
        List<String> names = new ArrayList<>();
        addTexts(step, step.op.hasReceiver() ? 1 : 0, variant, names);
        for (String name : names) {
            Pattern word = Pattern.compile("(?<!\\p{L})" + Pattern.quote(name));
            if (!name.trim().isEmpty()
                    && mentions.stream()
                            .anyMatch(mention -> word.matcher(mention).find())) {
                return true;
            }
        }
        return false;
    }

    /** Whether a step sets a flag, a number or a constant on an object. */
    public static boolean isSetting(Step step) {
        return step.role == Step.Role.EFFECT
                && step.op.hasReceiver()
                && step.inputs.stream()
                        .skip(1)
                        .noneMatch(input -> input instanceof Step.Ref || input instanceof String);
    }

    private static void addTexts(Step step, int firstInput, Variant variant, List<String> texts) {
        List<Object> inputs = new ArrayList<>(step.inputs.subList(firstInput, step.inputs.size()));
        List<Integer> seen = new ArrayList<>();
        for (int next = 0; next < inputs.size(); next++) {
            Object input = inputs.get(next);
            if (input instanceof String) {
                texts.add((String) input);
            } else if (input instanceof Step.Ref && !seen.contains(((Step.Ref) input).id)) {
                seen.add(((Step.Ref) input).id);
                inputs.addAll(variant.step(((Step.Ref) input).id).inputs);
            }
        }
    }
}
