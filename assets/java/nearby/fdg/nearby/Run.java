package fdg.nearby;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What a variant did when it was replayed. */
final class Run {
    private static final Pattern IDENTITY_HASH = Pattern.compile("[\\w;]@[0-9a-f]{5,8}\\b|\\$\\$Lambda");
    private static final List<String> COMMON_ANSWERS =
            Arrays.asList("object", "null", "true", "false", "0", "1", "\"\"", "\"[]\"");

    /** By step. */
    final Map<Integer, Object> results = new HashMap<>();

    /** It hung, exited, reached outside the JVM or could not be carried out, so nothing else here means anything. */
    boolean aborted;
    /** The step that it ended at: the last, unless an earlier one threw. */
    Step end;

    Throwable thrown;
    /** The exception's message; empty where it has none, or one that would differ from run to run. */
    String message = "";
    /** What the last step gave or threw, as text. */
    String answer = "";

    /** The suspect lines that it ran. */
    BitSet lines = new BitSet();

    long work;
    /** The work of the variant's subject alone. */
    long subjectWork;

    Set<String> changedStatics = Collections.emptySet();
    boolean usedChance;
    boolean usedFixedClock;

    static String describe(Object result, Throwable thrown) {
        if (thrown != null) {
            return "throws " + thrown.getClass().getName();
        } else if (Literals.is(result)) {
            return Literals.source(result);
        }
        return isAssertable(result) ? Literals.elements(result).toString() : "object";
    }

    static String messageOf(Throwable thrown) {
        String message = thrown == null ? null : thrown.getMessage();
        return message == null || IDENTITY_HASH.matcher(message).find() ? "" : message;
    }

    /** One plain assertion can state it. */
    static boolean isAssertable(Object value) {
        return Literals.is(value)
                || value instanceof String[]
                || value instanceof byte[]
                || value instanceof char[]
                || value instanceof int[]
                || value instanceof long[]
                || value instanceof short[];
    }

    /** Many a run would give this answer, so agreeing on it shows little. */
    static boolean isCommon(String answer) {
        return COMMON_ANSWERS.contains(answer);
    }

    Object result() {
        return results.get(end.id);
    }

    boolean finished(Variant variant) {
        return !aborted && end == variant.last();
    }

    boolean showsIdentity() {
        return IDENTITY_HASH.matcher(answer).find();
    }

    boolean throwsAs(Run other) {
        return thrown == null
                ? other.thrown == null
                : other.thrown != null && other.thrown.getClass() == thrown.getClass();
    }

    /** As far as can be told, its subject did what the other's did. */
    boolean agreesWith(Run other) {
        return aborted == other.aborted
                && end.id == other.end.id
                && answer.equals(other.answer)
                && message.equals(other.message)
                && (!isCommon(answer) || subjectWork == other.subjectWork);
    }
}
