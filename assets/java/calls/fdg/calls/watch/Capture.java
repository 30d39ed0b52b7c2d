package fdg.calls.watch;

import fdg.Wire;
import fdg.calls.Message;
import fdg.calls.look.Secrets;
import fdg.calls.look.Signature;
import fdg.calls.word.Question;
import fdg.calls.word.Recipes;
import fdg.calls.word.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntPredicate;

/** A later run, which keeps the calls that fdg wishes for, and counts how often each line runs. */
public final class Capture extends Watch {
    /** A call to keep. */
    static final class Wish {
        final Signature signature;
        /** Whether the other version runs for as long as this call lasts. */
        final boolean switches;

        Wish(Signature signature, boolean switches) {
            this.signature = signature;
            this.switches = switches;
        }
    }

    final Secrets secrets = new Secrets();
    final LineCounts lines;
    final Phases phases;
    /** By method: the ordinal of the next call to keep. */
    final long[] nextWished;
    /** Counts the calls of all threads, and so orders them. */
    long clock;

    volatile boolean isSwitchedEverywhere;
    /** The methods that run the other version's code throughout. */
    IntPredicate undone = method -> false;

    private final List<TreeMap<Long, Wish>> wishes = new ArrayList<>();
    private final List<KeptCall> kept = new ArrayList<>();

    public Capture(int methods, int lineCount, Phases phases) {
        super(methods);
        this.phases = phases;
        lines = new LineCounts(lineCount);
        nextWished = new long[methods];
        for (int method = 0; method < methods; method++) {
            nextWished[method] = Long.MAX_VALUE;
            wishes.add(null);
        }
    }

    public Capture undoing(IntPredicate methods) {
        undone = methods;
        return this;
    }

    public void wish(int method, long ordinal, Signature signature, boolean switches) {
        if (wishes.get(method) == null) {
            wishes.set(method, new TreeMap<>());
        }
        wishes.get(method).put(ordinal, new Wish(signature, switches));
        nextWished[method] = Math.min(nextWished[method], ordinal);
    }

    /** Null where another thread was first. */
    synchronized KeptCall grant(int method, long ordinal) {
        TreeMap<Long, Wish> waiting = wishes.get(method);
        long wished = nextWished[method];
        if (wished > ordinal) {
            return null;
        }
        Wish wish = waiting.remove(wished);
        nextWished[method] = waiting.isEmpty() ? Long.MAX_VALUE : waiting.firstKey();
        return new KeptCall(this, wish, method, wished);
    }

    synchronized void keep(KeptCall call) {
        kept.add(call);
    }

    boolean othersAreInProgram(Track own) {
        tracks.removeIf(track -> !track.thread.isAlive());
        return tracks.stream().anyMatch(track -> track != own && track.isInProgram());
    }

    @Override
    Track newTrack() {
        return new CaptureTrack(this);
    }

    /** Words come last, when every secret is known, and cost the test no time. */
    @Override
    public synchronized void report(Wire wire) {
        Recipes recipes = new Recipes(secrets);
        kept.forEach(call -> recipes.learn(call.sight));
        for (KeptCall call : kept) {
            Question question = new Question(call.sight, secrets);
            String[] java = recipes.rewrite(call.sight);
            wire.send(
                    Message.CALL.name(),
                    Integer.toString(call.method),
                    Long.toString(call.ordinal),
                    Long.toString(call.began),
                    Long.toString(call.ended),
                    Integer.toString(call.phase.ordinal()),
                    Integer.toString(call.linesSeenBefore),
                    call.counts,
                    call.stack,
                    Boolean.toString(question.isAbridged()),
                    java[0],
                    java[1]);
            for (Row row : question.rows()) {
                wire.send(Message.VALUE.name(), row.role.word(), row.name, row.shortText, row.fullText);
            }
        }
        wire.send(Message.TOTALS.name(), lines.totals());
    }
}
