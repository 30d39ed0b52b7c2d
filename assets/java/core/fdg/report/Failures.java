package fdg.report;

import java.io.PrintWriter;
import java.io.StringWriter;

/** Words a test's failure. This runs the exception's own code, which may be the program's. */
public final class Failures {
    private static final int MESSAGE_LIMIT = 4_000;
    private static final int TRACE_LIMIT = 30_000;

    private Failures() {}

    /** The exception and its message. */
    public static String message(Throwable failure) {
        return shorten(wholeMessage(failure));
    }

    /** What is printed beneath the message. */
    public static String trace(Throwable failure) {
        StringWriter text = new StringWriter();
        try {
            failure.printStackTrace(new PrintWriter(text));
        } catch (RuntimeException | StackOverflowError e) {
            // Keep what was printed.
        }
        String heading = wholeMessage(failure) + System.lineSeparator();
        String trace = text.toString();
        return shorten(trace.startsWith(heading) ? trace.substring(heading.length()) : trace, TRACE_LIMIT);
    }

    static String trace(StackTraceElement[] stack) {
        StringBuilder trace = new StringBuilder();
        for (StackTraceElement frame : stack) {
            trace.append("\tat ").append(frame).append('\n');
        }
        return shorten(trace.toString(), TRACE_LIMIT);
    }

    static String shorten(String message) {
        return shorten(message, MESSAGE_LIMIT);
    }

    private static String wholeMessage(Throwable failure) {
        try {
            return String.valueOf(failure.toString());
        } catch (RuntimeException | StackOverflowError e) {
            return failure.getClass().getName();
        }
    }

    private static String shorten(String text, int limit) {
        return text.length() <= limit ? text : text.substring(0, limit) + "...";
    }
}
