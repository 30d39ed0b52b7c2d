package fdg.tools;

import fdg.Frameworks;
import fdg.Wire;
import fdg.agent.Agent;
import fdg.launch.Selection;
import fdg.report.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Paths;

/**
 * Runs the project's own tests where no build does, and reports through the agent. Its argument is a file with a
 * line for each class: its name, and a pattern for its methods.
 */
public final class TestRunner {
    private TestRunner() {}

    public static void main(String[] arguments) throws IOException {
        Wire.divertStreams();
        Report report = Agent.launch(false);
        for (String line : Files.readAllLines(Paths.get(arguments[0]))) {
            String[] target = Wire.fields(line);
            Agent.next();
            // A nested class may have run as part of the class around it.
            if (target[0].contains("$") && report.hasRun(target[0])) {
                continue;
            }
            report.prepare(null);
            report.root(target[0]);
            report.beginClass(target[0]);
            Frameworks.run(
                    ClassLoader.getSystemClassLoader(), target[0], new Selection(target[1], Agent.request()), report);
        }
        System.exit(0);
    }
}
