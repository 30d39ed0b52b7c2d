package fdg.nearby;

import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;

/** Makes one random edit to a variant. Each method returns null where its edit does not apply. */
final class Mutator {
    private final Dictionary dictionary;
    private final Suspects suspects;
    private final Random random;
    private final Values values;

    Mutator(Dictionary dictionary, Suspects suspects, Random random) {
        this.dictionary = dictionary;
        this.suspects = suspects;
        this.random = random;
        values = new Values(dictionary, random);
    }

    Variant vary(Variant variant, Seed seed) {
        Access access = seed.access;
        // Half of the edits go to the inputs of the call that is being judged.
        Step step = random.nextBoolean() ? values.pick(variant.steps) : near(variant, variant.subject());
        int choice = random.nextInt(20);
        if (choice < 12) {
            return step.op.kind == Op.Kind.ARRAY && random.nextBoolean()
                    ? editArray(variant, step)
                    : editLiteral(variant, step, access);
        } else if (choice < 15) {
            return drop(variant, step);
        } else if (choice < 18) {
            return swap(variant, step, seed);
        } else if (choice < 19) {
            return seed.cutIn != null || step == variant.last() || step.op.origin() != Origin.PROGRAM
                    ? null
                    : variant.endingAt(step);
        }
        return variant.endingAt(variant.subject());
    }

    /** An edit that leaves less to read. */
    Variant shrink(Variant variant) {
        Step step = values.pick(variant.steps);
        if (step.inputs.isEmpty() || random.nextInt(3) == 0) {
            return drop(variant, step);
        } else if (step.op.kind == Op.Kind.ARRAY && random.nextBoolean()) {
            return variant.replacing(step.with(step.op, values.withoutSome(step.inputs)));
        }
        int input = random.nextInt(step.inputs.size());
        Object text = step.inputs.get(input);
        return text instanceof String ? variant.replacing(step.withInput(input, values.shorter((String) text))) : null;
    }

    /** The step, or one that it takes an input from, and so on back. */
    private Step near(Variant variant, Step step) {
        List<Integer> needs = step.needs();
        return needs.isEmpty() || random.nextInt(step.inputs.size() + 1) >= needs.size()
                ? step
                : near(variant, variant.step(values.pick(needs)));
    }

    private Variant editLiteral(Variant variant, Step step, Access access) {
        int input = step.inputs.isEmpty() ? -1 : random.nextInt(step.inputs.size());
        if (input < 0 || step.inputs.get(input) instanceof Step.Ref) {
            return null;
        }
        Object old = step.inputs.get(input);
        List<Object> others = dictionary.arguments(step.op, input);
        Object edited;
        if (others.size() > 1 && random.nextInt(6) == 0) {
            edited = values.pick(others);
        } else {
            edited = old == null ? values.plain(step.op.inputType(input)) : values.near(old);
        }
        if (edited == null || edited.equals(old) || !access.allowsLiteral(edited)) {
            return null;
        }
        // A text that stands in several places is often a name, which only makes sense if they agree.
        return old instanceof String && random.nextInt(3) == 0
                ? everywhere(variant, value -> old.equals(value) ? edited : value)
                : variant.replacing(step.withInput(input, edited));
    }

    private static Variant everywhere(Variant variant, UnaryOperator<Object> edit) {
        List<Step> steps = new ArrayList<>();
        for (Step step : variant.steps) {
            List<Object> inputs = new ArrayList<>(step.inputs);
            inputs.replaceAll(edit);
            steps.add(step.with(step.op, inputs));
        }
        return new Variant(steps);
    }

    private Variant editArray(Variant variant, Step array) {
        List<Object> elements = new ArrayList<>(array.inputs);
        String text = Literals.asText(array.op.owner, elements);
        if (text != null && Literals.isPlainText(text)) {
            elements.clear();
            for (char letter : ((String) values.near(text)).toCharArray()) {
                elements.add(array.op.owner == byte[].class ? (Object) (byte) letter : (Object) letter);
            }
        } else if (elements.isEmpty()) {
            Object element = values.plain(array.op.inputType(0));
            if (element == null) {
                return null;
            }
            elements.add(element);
        } else if (random.nextBoolean()) {
            elements = values.withoutSome(elements);
        } else if (random.nextBoolean()) {
            elements.add(random.nextInt(elements.size() + 1), values.pick(elements));
        } else {
            Collections.swap(elements, random.nextInt(elements.size()), random.nextInt(elements.size()));
        }
        return variant.replacing(array.with(array.op, elements));
    }

    /** A link in a chain of calls is bypassed. Any other step goes with all that needs it. */
    private static Variant drop(Variant variant, Step step) {
        if (step == variant.subject()) {
            return null;
        }
        boolean isLink =
                step.op.kind == Op.Kind.CALL && !step.inputs.isEmpty() && step.op.inputType(0) == step.op.resultType();
        if (isLink && step != variant.last()) {
            return variant.bypassing(step, step.inputs.get(0));
        }
        Variant rest = variant.without(Collections.singleton(step));
        return rest != null && rest.step(variant.subject().id) != null ? rest : null;
    }

    /** For an overload, for another constant, or, where it is what the test judged, for another suspect. */
    private Variant swap(Variant variant, Step step, Seed seed) {
        Op op = step.op;
        if (op.origin() != Origin.PROGRAM || step.role == Step.Role.OBSERVER || op.kind == Op.Kind.SET) {
            return null;
        }
        boolean isSubject = step == variant.subject();
        List<Op> others = new ArrayList<>();
        for (Member member : siblings(op)) {
            Op other = Op.using(op.owner, member);
            boolean fits = isSubject || op.resultType().isAssignableFrom(other.resultType());
            boolean related = member instanceof Field
                    ? Modifier.isFinal(member.getModifiers()) && other.resultType() == op.resultType()
                    : other.name().equals(op.name())
                            || isSubject && seed.cutIn == null && suspects.contains(other.key());
            if (fits
                    && related
                    && !member.equals(op.member)
                    && other.hasReceiver() == op.hasReceiver()
                    && !member.isSynthetic()
                    && seed.access.allows(other)) {
                others.add(other);
            }
        }
        if (others.isEmpty()) {
            return null;
        }
        Op other = values.pick(others);
        List<Object> inputs = refit(step, other);
        return inputs == null
                ? null
                : (isSubject ? variant.endingAt(step) : variant).replacing(step.with(other, inputs));
    }

    private static List<? extends Member> siblings(Op op) {
        if (op.kind == Op.Kind.GET) {
            return Members.fields(op.owner);
        }
        return op.kind == Op.Kind.NEW ? Members.constructors(op.owner) : Members.methods(op.owner);
    }

    /** Each parameter takes the first unused input that fits it, or else a plain value. No text is plain enough. */
    private List<Object> refit(Step step, Op other) {
        List<Object> inputs = new ArrayList<>();
        boolean[] used = new boolean[step.inputs.size()];
        for (int parameter = 0; parameter < other.inputCount(); parameter++) {
            int input = 0;
            while (input < used.length && (used[input] || !fits(step, input, other.inputType(parameter)))) {
                input++;
            }
            if (input < used.length) {
                used[input] = true;
                inputs.add(step.inputs.get(input));
            } else {
                Object plain = values.plain(other.inputType(parameter));
                if (plain == null || plain instanceof String || plain instanceof Character) {
                    return null;
                }
                inputs.add(plain);
            }
        }
        return inputs;
    }

    private static boolean fits(Step step, int input, Class<?> parameter) {
        Object value = step.inputs.get(input);
        return value == null || value instanceof Step.Ref
                ? parameter.isAssignableFrom(step.op.inputType(input))
                : Literals.boxed(parameter).isInstance(value);
    }
}
