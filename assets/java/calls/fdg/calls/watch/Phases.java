package fdg.calls.watch;

/** The phase of each call that a test makes. The first run works them out, and the second is told them. */
final class Phases {
    private static final Phase[] ALL = Phase.values();

    private final long first;
    /** A digit for each call from {@code first} on. */
    private final String digits;

    Phases(long first, String digits) {
        this.first = first;
        this.digits = digits;
    }

    static Phases parse(String text) {
        String[] parts = text.split(":", -1);
        return new Phases(Long.parseLong(parts[0]), parts[1]);
    }

    Phase of(long testCall) {
        if (testCall - first >= digits.length()) {
            return Phase.LATE;
        }
        return testCall < first ? Phase.APART : ALL[digits.charAt((int) (testCall - first)) - '0'];
    }

    @Override
    public String toString() {
        return first + ":" + digits;
    }
}
