package fdg.steps;

import fdg.Wire;
import fdg.calls.Watch;
import fdg.calls.WatchedTest;

/** Runs a failing test once, and reports its steps. */
public final class Main implements Watch {
    private final Wire wire;
    private final Log log;
    private Throwable failure;

    /** After the test and its time limit, a request has the three numbers that a {@link Log} takes. */
    private Main(Wire wire, String[] request) {
        this.wire = wire;
        log = new Log(Integer.parseInt(request[3]), Integer.parseInt(request[4]), Long.parseLong(request[5]));
    }

    public static void main(String[] arguments) {
        Wire wire = Wire.open();
        String[] request = wire.read();
        if (request[0].equals("TRACE")) {
            new WatchedTest(wire, request[1], () -> new Main(wire, request)).run(Long.parseLong(request[2]));
            // The last message is to quit. A build's JVM gets none, and ends when the build says.
            wire.read();
        }
        System.exit(0);
    }

    @Override
    public void start() {
        Tap.use(log);
    }

    @Override
    public void stop(Throwable thrown) {
        Tap.use(null);
        failure = thrown;
    }

    @Override
    public void report() {
        new Report(wire).send(log, failure);
    }
}
