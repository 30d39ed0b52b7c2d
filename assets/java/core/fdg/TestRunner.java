package fdg;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Runs the project's own tests, a class at a time.
 *
 * <p>The first message is {@code configure, time-out, included groups, excluded groups}. Each later one is
 * {@code run, class, method pattern, ids already begun...}, or {@code quit}.
 */
public final class TestRunner {
    private TestRunner() {}

    public static void main(String[] arguments) {
        Wire wire = Wire.open();
        String[] settings = wire.read();
        Report report = new Report(wire, Long.parseLong(settings[1]));
        ClassLoader loader = ClassLoader.getSystemClassLoader();
        wire.send("ready");
        for (String[] message = wire.read(); message[0].equals("run"); message = wire.read()) {
            List<String> begun = Arrays.asList(message).subList(3, message.length);
            Selection selection =
                    new Selection(Pattern.compile(message[2], Pattern.DOTALL), lines(settings[2]), lines(settings[3]), begun);
            report.beginClass(message[1]);
            Frameworks.run(loader, message[1], selection, report);
            report.endClass();
        }
        System.exit(0);
    }

    private static List<String> lines(String text) {
        return Arrays.stream(text.split("\n")).filter(line -> !line.isEmpty()).collect(Collectors.toList());
    }
}
