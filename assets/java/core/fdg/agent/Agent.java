package fdg.agent;

import fdg.Message;
import fdg.Wire;
import fdg.launch.Request;
import fdg.launch.Step;
import fdg.report.Report;
import fdg.report.Reserve;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** What fdg adds to a JVM that runs the project's tests. It is on the boot class path, which every loader shares. */
public final class Agent {
    private static final long HEARTBEAT = TimeUnit.MILLISECONDS.toNanos(500);
    private static final int BEATS_TO_CONNECT = 60;

    /** Null in a JVM without the agent. */
    public static volatile Instrumentation instrumentation;
    /** Set whenever a class loads. Whoever looks through the loaded classes clears it first. */
    public static volatile boolean hasNewClasses = true;

    static volatile Welcome welcome;
    /** Null until the first test. */
    static volatile Report report;

    private static volatile Channel channel;
    private static Launch launch;
    private static boolean hasLaunched;

    private Agent() {}

    /** The argument is a label by which fdg knows this JVM, a comma, and the folder of fdg's pipes. */
    public static void premain(String argument, Instrumentation given) throws IOException {
        if (instrumentation != null) {
            return;
        }
        instrumentation = given;
        // No lambda: the first one in a JVM costs more than all of this.
        Wire.startDaemon("fdg-heartbeat", new Runnable() {
            @Override
            public void run() {
                beat();
            }
        });
        int comma = argument.indexOf(',');
        channel = new Channel(new File(argument.substring(comma + 1)));
        welcome = new Welcome(channel.ask(
                Message.HELLO,
                Message.WELCOME,
                argument.substring(0, comma),
                System.getProperty("java.specification.version")));
        welcome.sizeTheProbes();
        welcome.setLateProperties();
        launch = new Launch();
        Reserve.setAside();
        given.addTransformer(new Transformer(channel, welcome.classes));
    }

    public static List<Step> steps() {
        return welcome.steps;
    }

    public static boolean runsAlone() {
        return welcome.runsAlone;
    }

    /** For tests that are picked by name. */
    public static Request request() {
        return welcome.requests.get(0);
    }

    /** The first call comes when the build has finished setting this JVM up, and before any code of the tests' runs. */
    static synchronized Report report(Class<?> ofTheFramework) {
        if (report == null) {
            launch.noteSetUp(ofTheFramework);
            report = new Report(channel, welcome.timeoutSeconds);
        }
        return report;
    }

    /** Tests are about to run. The first time, fdg hears how to start a JVM like this one. */
    public static synchronized Report launch(boolean usesPlatform) {
        report(null);
        if (!hasLaunched) {
            hasLaunched = true;
            channel.ask(Message.LAUNCH, Message.PROCEED, launch.describe(usesPlatform));
            Guest.admit();
        }
        return report;
    }

    /** The tests from here on run under this request. */
    static void tell(Request request) {
        channel.send(Message.REQUEST, request.text);
    }

    /** Says that a runner of fdg's own has come to its next class. */
    public static void next() {
        channel.send(Message.NEXT);
    }

    static void note(String text) {
        channel.send(Message.NOTE, text);
    }

    /** Writing fails once fdg has gone, however it went, and that ends this JVM. */
    private static void beat() {
        for (int beats = 0; channel != null || beats < BEATS_TO_CONNECT; beats++) {
            Thread.interrupted();
            LockSupport.parkNanos(HEARTBEAT);
            if (channel != null) {
                channel.send(Message.ALIVE);
            }
        }
        Runtime.getRuntime().halt(1);
    }
}
