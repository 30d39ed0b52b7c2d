package fdg.calls.watch;

/** How often each line has run, in all threads together and in each phase. */
final class LineCounts {
    private static final int PHASES = Phase.values().length;

    final long[] counts;
    /** The lines that have run, in the order that they first did. */
    private final int[] order;

    private final boolean[] isSeen;
    private int seen;

    /** By phase, then by place in {@code order}. Brought up to date only when the phase changes. */
    private final long[][] byPhase = new long[PHASES][];

    private Phase phase = Phase.APART;

    LineCounts(int lineCount) {
        counts = new long[lineCount];
        order = new int[lineCount];
        isSeen = new boolean[lineCount];
    }

    void add(int line) {
        if (counts[line]++ == 0) {
            see(line);
        }
    }

    private synchronized void see(int line) {
        if (!isSeen[line]) {
            isSeen[line] = true;
            order[seen++] = line;
        }
    }

    void enter(Phase next) {
        if (next != phase) {
            settle();
            phase = next;
        }
    }

    /** Gives the phase that is ending all that no phase has yet. */
    private synchronized void settle() {
        if (byPhase[phase.ordinal()] == null) {
            byPhase[phase.ordinal()] = new long[counts.length];
        }
        for (int place = 0; place < seen; place++) {
            long unclaimed = counts[order[place]];
            for (long[] claimed : byPhase) {
                unclaimed -= claimed == null ? 0 : claimed[place];
            }
            byPhase[phase.ordinal()][place] += Math.max(0, unclaimed);
        }
    }

    /** The present values of some counts by line, to give to {@link #since}. */
    synchronized long[] mark(long[] byLine) {
        long[] mark = new long[seen];
        for (int place = 0; place < seen; place++) {
            mark[place] = byLine[order[place]];
        }
        return mark;
    }

    /** {@code line:count}, with commas between. */
    synchronized String since(long[] mark, long[] byLine) {
        StringBuilder text = new StringBuilder();
        for (int place = 0; place < seen; place++) {
            long count = byLine[order[place]] - (place < mark.length ? mark[place] : 0);
            if (count > 0) {
                text.append(text.length() == 0 ? "" : ",")
                        .append(order[place])
                        .append(':')
                        .append(count);
            }
        }
        return text.toString();
    }

    /** In the order that they first ran: {@code line:count:count...}, with a count for each phase. */
    synchronized String totals() {
        settle();
        StringBuilder text = new StringBuilder();
        for (int place = 0; place < seen; place++) {
            text.append(place == 0 ? "" : ",").append(order[place]);
            for (long[] claimed : byPhase) {
                text.append(':').append(claimed == null ? 0 : claimed[place]);
            }
        }
        return text.toString();
    }
}
