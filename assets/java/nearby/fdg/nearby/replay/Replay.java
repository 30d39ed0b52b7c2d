package fdg.nearby.replay;

import fdg.nearby.record.Event;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What a variant did when it was replayed. */
public final class Replay {
    private static final Pattern IDENTITY_HASH = Pattern.compile("[\\w;]@[0-9a-f]{5,8}\\b|\\$\\$Lambda");
    private static final List<String> COMMON_ANSWERS =
            Arrays.asList("object", "null", "true", "false", "0", "1", "\"\"", "\"[]\"");

    /** By step. */
    public final Map<Integer, Object> results = new HashMap<>();

    /** It hung, exited, reached outside the JVM or could not be carried out, so nothing else here means anything. */
    public boolean aborted;
    /** The step that it ended at: the last, unless an earlier one threw. */
    public Step end;

    public Throwable thrown;
    /** The exception's message; empty where it has none, or one that would differ from run to run. */
    public String message = "";
    /** What the last step gave or threw, as text. */
    public String answer = "";
    /** Where the answer is only "object": its {@link Contents}. */
    String contents = "";

    /** The suspect lines that it ran. */
    public BitSet lines = new BitSet();

    public long work;
    /** The work of the judged step alone. */
    public long judgedWork;

    public Set<String> changedStatics = Collections.emptySet();
    public boolean usedChance;
    public boolean usedFixedClock;

    public static String describe(Object result, Throwable thrown) {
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

    /** Whether one plain assertion can state the value. */
    public static boolean isAssertable(Object value) {
        return Literals.is(value)
                || value instanceof String[]
                || value instanceof byte[]
                || value instanceof char[]
                || value instanceof int[]
                || value instanceof long[]
                || value instanceof short[];
    }

    /** Many a run would give this answer, so agreeing on it shows little. */
    public static boolean isCommon(String answer) {
        return COMMON_ANSWERS.contains(answer);
    }

    public Object result() {
        return results.get(end.id);
    }

    public boolean finished(Variant variant) {
        return !aborted && end == variant.last();
    }

    /** Whether this replay of the variant ended as the recorded event did. */
    public boolean repeats(Event event, Variant variant) {
        if (!finished(variant)) {
            return false;
        }
        // An array may have changed since, and what was thrown is unknown if no recorded code caught it.
        boolean unknown = event.failed ? event.thrown == null : !Literals.is(event.result);
        return unknown ? event.failed == (thrown != null) : answer.equals(describe(event.result, event.thrown));
    }

    public boolean showsIdentity() {
        return IDENTITY_HASH.matcher(answer).find();
    }

    public boolean throwsAs(Replay other) {
        return thrown == null
                ? other.thrown == null
                : other.thrown != null && other.thrown.getClass() == thrown.getClass();
    }

    /** Whether, as far as can be told, the judged step did the same in both runs. */
    boolean agreesWith(Replay other) {
        return aborted == other.aborted
                && end.id == other.end.id
                && answer.equals(other.answer)
                && message.equals(other.message)
                && (!isCommon(answer) || judgedWork == other.judgedWork);
    }
}
