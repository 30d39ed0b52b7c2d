package fdg.calls.watch;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** The latest calls that the test itself made, from which the failure is followed back through their objects. */
final class TestCalls {
    private static final int REMEMBERED = 4096;
    private static final int MOST_STACKS_READ = 1000;
    private static final Pattern JDK = Pattern.compile("(java|jdk|sun|fdg|groovy|org\\.codehaus\\.groovy)\\..*");
    private static final Pattern FRAMEWORK = Pattern.compile(
            "(junit|org\\.(junit|opentest4j|assertj|hamcrest|testng|spockframework|mockito)|com\\.google\\.common)\\..*");

    /** Objects are known by their identity hashes, so that none is kept alive. */
    static final class Call {
        private final int[] inputs = new int[8];
        private int inputCount;
        /** A bit for each input that a call could change. */
        private int changeable;

        private int output;
        private long assertionsBefore;
        private boolean isWording;

        void take(Object value) {
            if (hasIdentity(value) && inputCount < inputs.length) {
                changeable |= value instanceof String ? 0 : 1 << inputCount;
                inputs[inputCount++] = System.identityHashCode(value);
            }
        }

        void give(Object value) {
            output = hasIdentity(value) ? System.identityHashCode(value) : 0;
        }

        private boolean mayChangeAny(Set<Integer> objects) {
            for (int at = 0; at < inputCount; at++) {
                if ((changeable >> at & 1) == 1 && objects.contains(inputs[at])) {
                    return true;
                }
            }
            return false;
        }
    }

    private final Call[] ring = new Call[REMEMBERED];
    private final BitSet describers;
    private long latest;
    private int stacksRead;
    /** By the identity hash of an exception: the latest call when it last left a method of the test. */
    private final Map<Integer, Long> throwsAfter = new ConcurrentHashMap<>();
    /** Later calls only tear the test down. */
    private long lastBeforeFailure = Long.MAX_VALUE;

    TestCalls(BitSet describers) {
        this.describers = describers;
        Arrays.setAll(ring, at -> new Call());
    }

    private static boolean hasIdentity(Object value) {
        return value != null && !(value instanceof Boolean || value instanceof Enum || value instanceof Class);
    }

    Call begin(long number, int method, long assertions) {
        latest = number;
        Call call = at(number);
        call.inputCount = 0;
        call.changeable = 0;
        call.output = 0;
        call.assertionsBefore = assertions;
        call.isWording = describers.get(method) && stacksRead++ < MOST_STACKS_READ && callerIsFramework();
        return call;
    }

    void noteThrow(Throwable thrown) {
        if (throwsAfter.size() > REMEMBERED) {
            throwsAfter.clear();
        }
        throwsAfter.put(System.identityHashCode(thrown), latest);
    }

    void noteFailure(Throwable failure) {
        lastBeforeFailure = throwsAfter.getOrDefault(System.identityHashCode(failure), Long.MAX_VALUE);
    }

    private Call at(long number) {
        return ring[(int) (number % REMEMBERED)];
    }

    private static boolean callerIsFramework() {
        return Arrays.stream(new Throwable().getStackTrace())
                .map(StackTraceElement::getClassName)
                .filter(name -> !JDK.matcher(name).matches())
                .skip(1)
                .limit(1)
                .anyMatch(name -> FRAMEWORK.matcher(name).matches());
    }

    Phases phases() {
        long first = Math.max(1, latest - REMEMBERED + 1);
        StringBuilder digits = new StringBuilder();
        Set<Integer> involved = new HashSet<>();
        Call last = null;
        for (long number = latest; number >= first; number--) {
            Call call = at(number);
            Phase phase = call.isWording || number > lastBeforeFailure ? Phase.AFTER : phaseOf(call, last, involved);
            last = phase == Phase.LAST ? call : last;
            for (int at = 0; at < call.inputCount && phase.compareTo(Phase.FEEDING) >= 0; at++) {
                involved.add(call.inputs[at]);
            }
            digits.append(phase.ordinal());
        }
        return new Phases(first, digits.reverse().toString());
    }

    private static Phase phaseOf(Call call, Call last, Set<Integer> involved) {
        if (last == null) {
            return Phase.LAST;
        }
        if (call.assertionsBefore == last.assertionsBefore) {
            return Phase.LATE;
        }
        if (involved.contains(call.output)) {
            return Phase.FEEDING;
        }
        return call.mayChangeAny(involved) ? Phase.SHARING : Phase.APART;
    }
}
