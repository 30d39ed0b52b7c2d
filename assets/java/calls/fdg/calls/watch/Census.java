package fdg.calls.watch;

import fdg.Wire;
import fdg.calls.Message;
import java.util.BitSet;

/** The first run, which looks at no value: it sorts each method's calls by the route that they take. */
public final class Census extends Watch {
    /** Past this many routes through a method, only its own lines tell them apart. */
    private static final int FINE_ROUTES = 24;

    private static final int MOST_ROUTES = 96;

    private static final class Route {
        long ownLines;
        long innerLines;
        boolean throwsOut;
        long count;
        long first;
        long last;
        /** The first of those that came after the same assertion as the last. */
        long firstOfLatest;

        long lastAssertion = -1;
        long lastTestCall;
        long lastSize;
        int depth = Integer.MAX_VALUE;
        Route next;
    }

    private final Route[] routes;
    private final TestCalls history;
    private long assertions;

    /** {@code describers} are the methods that a framework may call to word a failure. */
    public Census(int methods, BitSet describers) {
        super(methods);
        routes = new Route[methods];
        history = new TestCalls(describers);
    }

    @Override
    Track newTrack() {
        return new StackTrack(this) {
            private TestCalls.Call testCall;

            @Override
            void began(Frame frame) {
                frame.ownLines = 0;
                frame.innerLines = 0;
                frame.size = 0;
                if (depth == 1) {
                    testCall = isInTestCall ? history.begin(testCalls, frame.method, assertions) : null;
                }
            }

            @Override
            public void receiver(Object value) {
                argument(value);
            }

            @Override
            public void argument(Object value) {
                if (depth == 1 && testCall != null) {
                    testCall.take(value);
                }
            }

            @Override
            public void constructed(Object value) {
                super.constructed(value);
                result(value);
            }

            @Override
            public void result(Object value) {
                if (depth == 1 && testCall != null) {
                    testCall.give(value);
                }
            }

            @Override
            public void line(int line) {
                top.ownLines |= 1L << line;
            }

            @Override
            public void checked() {
                assertions += depth == 0 ? 1 : 0;
            }

            @Override
            public void testThrew(Throwable thrown) {
                history.noteThrow(thrown);
            }

            @Override
            void ended(Frame frame, Throwable thrown, boolean isLost) {
                top.innerLines |= frame.innerLines | Long.rotateLeft(frame.ownLines, frame.method * 7);
                top.size += frame.size + 1;
                if (!isLost) {
                    count(frame, thrown != null, depth);
                }
            }
        };
    }

    private void count(StackTrack.Frame frame, boolean throwsOut, int depth) {
        Route route = routeOf(frame, throwsOut);
        if (route == null) {
            return;
        }
        if (route.count++ == 0 || frame.ordinal < route.first) {
            route.first = frame.ordinal;
        }
        if (route.lastAssertion != assertions) {
            route.lastAssertion = assertions;
            route.firstOfLatest = frame.ordinal;
        }
        route.last = frame.ordinal;
        route.lastTestCall = testCalls;
        route.lastSize = frame.size;
        route.depth = Math.min(route.depth, depth);
    }

    private Route routeOf(StackTrack.Frame frame, boolean throwsOut) {
        Route alike = null;
        int known = 0;
        for (Route route = routes[frame.method]; route != null; route = route.next, known++) {
            if (route.ownLines == frame.ownLines && route.throwsOut == throwsOut) {
                if (route.innerLines == frame.innerLines) {
                    return route;
                }
                alike = alike == null ? route : alike;
            }
        }
        if (known >= (alike == null ? MOST_ROUTES : FINE_ROUTES)) {
            return alike;
        }
        Route route = new Route();
        route.ownLines = frame.ownLines;
        route.innerLines = frame.innerLines;
        route.throwsOut = throwsOut;
        route.next = routes[frame.method];
        routes[frame.method] = route;
        return route;
    }

    @Override
    public void noteFailure(Throwable failure) {
        history.noteFailure(failure);
    }

    @Override
    public void report(Wire wire) {
        Phases phases = history.phases();
        wire.send(Message.PHASES.name(), phases.toString());
        for (int method = 0; method < routes.length; method++) {
            for (Route route = routes[method]; route != null; route = route.next) {
                wire.send(
                        Message.ROUTE.name(),
                        Integer.toString(method),
                        Long.toUnsignedString(route.ownLines),
                        Long.toString(route.count),
                        Long.toString(route.first),
                        Long.toString(route.firstOfLatest),
                        Long.toString(route.last),
                        Long.toString(route.lastSize),
                        Integer.toString(route.depth),
                        Integer.toString(phases.of(route.lastTestCall).ordinal()));
            }
        }
    }
}
