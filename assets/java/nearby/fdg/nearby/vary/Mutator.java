package fdg.nearby.vary;

import fdg.nearby.reflect.Access;
import fdg.nearby.reflect.Members;
import fdg.nearby.reflect.Operation;
import fdg.nearby.reflect.Origin;
import fdg.nearby.replay.SuspectLines;
import fdg.nearby.seed.BorrowedLiterals;
import fdg.nearby.seed.Seed;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;

/** Makes one random edit to a variant. Each method returns null where its edit does not apply. */
public final class Mutator {
    private final BorrowedLiterals borrowed;
    private final SuspectLines suspects;
    private final Random random;
    private final LiteralEdits edits;

    public Mutator(BorrowedLiterals borrowed, SuspectLines suspects, Random random) {
        this.borrowed = borrowed;
        this.suspects = suspects;
        this.random = random;
        edits = new LiteralEdits(borrowed, random);
    }

    public Variant vary(Variant variant, Seed seed) {
        Access access = seed.access;
        // Half of the edits go to the inputs of the call that is being judged.
        Step step = random.nextBoolean() ? edits.pick(variant.steps) : near(variant, variant.judged());
        int choice = random.nextInt(20);
        if (choice < 12) {
            return step.op.kind == Operation.Kind.ARRAY && random.nextBoolean()
                    ? editArray(variant, step)
                    : editLiteral(variant, step, access);
        } else if (choice < 15) {
            return drop(variant, step);
        } else if (choice < 18) {
            return swap(variant, step, seed);
        } else if (choice < 19) {
            return step == variant.last() || step.op.origin() != Origin.PROGRAM ? null : variant.endingAt(step);
        }
        return variant.endingAt(variant.judged());
    }

    /** An edit that leaves less to read. */
    public Variant shrink(Variant variant) {
        Step step = edits.pick(variant.steps);
        if (step.inputs.isEmpty() || random.nextInt(3) == 0) {
            return drop(variant, step);
        } else if (step.op.kind == Operation.Kind.ARRAY && random.nextBoolean()) {
            return variant.replacing(step.with(step.op, edits.withoutSome(step.inputs)));
        }
        int input = random.nextInt(step.inputs.size());
        Object text = step.inputs.get(input);
        return text instanceof String ? variant.replacing(step.withInput(input, edits.shorter((String) text))) : null;
    }

    /** The step, or one that it takes an input from, and so on back. */
    private Step near(Variant variant, Step step) {
        List<Integer> needs = step.needs();
        return needs.isEmpty() || random.nextInt(step.inputs.size() + 1) >= needs.size()
                ? step
                : near(variant, variant.step(edits.pick(needs)));
    }

    private Variant editLiteral(Variant variant, Step step, Access access) {
        int input = step.inputs.isEmpty() ? -1 : random.nextInt(step.inputs.size());
        if (input < 0 || step.inputs.get(input) instanceof Step.Ref) {
            return null;
        }
        Object old = step.inputs.get(input);
        List<Object> others = borrowed.arguments(step.op, input);
        Object edited;
        if (others.size() > 1 && random.nextInt(6) == 0) {
            edited = edits.pick(others);
        } else {
            edited = old == null ? edits.plain(step.op.inputType(input)) : edits.near(old);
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
            for (char letter : ((String) edits.near(text)).toCharArray()) {
                elements.add(array.op.owner == byte[].class ? (Object) (byte) letter : (Object) letter);
            }
        } else if (elements.isEmpty()) {
            Object element = edits.plain(array.op.inputType(0));
            if (element == null) {
                return null;
            }
            elements.add(element);
        } else if (random.nextBoolean()) {
            elements = edits.withoutSome(elements);
        } else if (random.nextBoolean()) {
            elements.add(random.nextInt(elements.size() + 1), edits.pick(elements));
        } else {
            Collections.swap(elements, random.nextInt(elements.size()), random.nextInt(elements.size()));
        }
        return variant.replacing(array.with(array.op, elements));
    }

    /** A link in a chain of calls is bypassed. Any other step goes with all that needs it. */
    private static Variant drop(Variant variant, Step step) {
        if (step == variant.judged()) {
            return null;
        }
        boolean isLink = step.op.kind == Operation.Kind.CALL
                && !step.inputs.isEmpty()
                && step.op.inputType(0) == step.op.resultType();
        if (isLink && step != variant.last()) {
            return variant.bypassing(step, step.inputs.get(0));
        }
        Variant rest = variant.without(Collections.singleton(step));
        return rest != null && rest.step(variant.judged().id) != null ? rest : null;
    }

    /** Swaps a step for an overload or another constant, and the judged call also for another suspect. */
    private Variant swap(Variant variant, Step step, Seed seed) {
        Operation op = step.op;
        if (op.origin() != Origin.PROGRAM || step.role == Step.Role.OBSERVER || op.kind == Operation.Kind.SET) {
            return null;
        }
        boolean isJudged = step == variant.judged();
        List<Operation> others = new ArrayList<>();
        for (Member member : siblings(op)) {
            Operation other = Operation.using(op.owner, member);
            boolean fits = isJudged || op.resultType().isAssignableFrom(other.resultType());
            boolean related = member instanceof Field
                    ? Modifier.isFinal(member.getModifiers()) && other.resultType() == op.resultType()
                    : other.name().equals(op.name()) || isJudged && suspects.contains(other.key());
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
        Operation other = edits.pick(others);
        List<Object> inputs = refit(step, other);
        return inputs == null
                ? null
                : (isJudged ? variant.endingAt(step) : variant).replacing(step.with(other, inputs));
    }

    private static List<? extends Member> siblings(Operation op) {
        if (op.kind == Operation.Kind.GET) {
            return Members.fields(op.owner);
        }
        return op.kind == Operation.Kind.NEW ? Members.constructors(op.owner) : Members.methods(op.owner);
    }

    /** Each parameter takes the first unused input that fits it, or else a plain value. No text is plain enough. */
    private List<Object> refit(Step step, Operation other) {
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
                Object plain = edits.plain(other.inputType(parameter));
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
