package fdg.maven;

import static fdg.Reflect.call;
import static fdg.Reflect.text;

import fdg.Reflect;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.StringJoiner;
import org.apache.maven.eventspy.EventSpy;

/**
 * A Maven extension that adds fdg's agent to each JVM of Surefire and Failsafe, and tells fdg where the modules'
 * classes and sources are. It needs no plugin, so nothing is downloaded that the build itself would not download.
 */
public final class Spy implements EventSpy {
    private static final String SUREFIRE = "maven-surefire-plugin";
    private static final String FAILSAFE = "maven-failsafe-plugin";

    private Exchange exchange;
    private Object container;

    @Override
    public void init(Context context) throws IOException {
        container = context.getData().get("plexus");
        exchange = new Exchange();
        exchange.tell("started");
        exchange.flush();
    }

    @Override
    public synchronized void onEvent(Object event) throws IOException {
        try {
            handle(event);
        } catch (ReflectiveOperationException | RuntimeException e) {
            // Maven would only log it, and go on without the agent.
            exchange.tell("note", "fdg's Maven extension failed, so tests may be missing: " + e + ", " + e.getCause());
        }
        exchange.flush();
    }

    private void handle(Object event) throws ReflectiveOperationException {
        if (!Class.forName("org.apache.maven.execution.ExecutionEvent").isInstance(event)) {
            return;
        }
        Object session = call(event, "getSession");
        switch (call(event, "getType").toString()) {
            case "SessionStarted":
                fetch(session);
                for (Object project : all(session, "getProjects")) {
                    describe(project);
                }
                break;
            case "ProjectSucceeded":
                describeSources(call(event, "getProject"));
                break;
            case "MojoStarted":
                join(session, call(event, "getProject"), call(event, "getMojoExecution"));
                break;
            default:
        }
    }

    @Override
    public void close() {}

    private void fetch(Object session) throws ReflectiveOperationException {
        for (String coordinates : exchange.orders("fetch")) {
            Object request = Class.forName("org.eclipse.aether.resolution.ArtifactRequest")
                    .getConstructor()
                    .newInstance();
            Class<?> artifact = Class.forName("org.eclipse.aether.artifact.DefaultArtifact");
            call(request, "setArtifact", artifact.getConstructor(String.class).newInstance(coordinates));
            call(request, "setRepositories", call(call(session, "getTopLevelProject"), "getRemoteProjectRepositories"));
            Object repositories = call(container, "lookup", Class.forName("org.eclipse.aether.RepositorySystem"));
            Object result = call(repositories, "resolveArtifact", call(session, "getRepositorySession"), request);
            exchange.tell("fetched", coordinates, call(call(result, "getArtifact"), "getFile"));
        }
    }

    private void describe(Object project) {
        exchange.tell("classes", classesOf(project));
        for (Object plugin : all(project, "getBuildPlugins")) {
            boolean isBound = text(plugin, "getArtifactId").equals(FAILSAFE)
                    && !all(plugin, "getExecutions").isEmpty();
            if (isBound && isWanted(project)) {
                exchange.tell("other", text(project, "getArtifactId") + ":integration-test");
            }
        }
    }

    /** Plugins add to these as the build goes on. */
    private void describeSources(Object project) {
        all(project, "getCompileSourceRoots").forEach(root -> exchange.tell("sources", root));
        all(project, "getTestCompileSourceRoots").forEach(root -> exchange.tell("testSources", root));
        for (String kind : new String[] {"getResources", "getTestResources"}) {
            all(project, kind).forEach(resource -> exchange.tell("resources", text(resource, "getDirectory")));
        }
    }

    private void join(Object session, Object project, Object mojo) throws ReflectiveOperationException {
        String plugin = text(mojo, "getArtifactId");
        if (!plugin.equals(SUREFIRE) && !plugin.equals(FAILSAFE)) {
            return;
        }
        Settings settings = new Settings(session, mojo);
        // Every module's tests count, also after a failure.
        settings.set("testFailureIgnore", "true");
        settings.set("skipAfterFailureCount", "0");
        settings.set("failIfNoTests", "false");
        String goal = text(mojo, "getGoal");
        if (goal.equals("verify")) {
            return;
        }
        String task = text(project, "getArtifactId") + ":" + goal;
        String label = (text(project, "getGroupId") + ":" + task + ":" + text(mojo, "getExecutionId"))
                .replaceAll("[^\\w.:-]", "_");
        boolean isDone = exchange.orders("done").contains(label)
                || plugin.equals(SUREFIRE) && !exchange.orders("others").isEmpty();
        if (isDone || !isWanted(project)) {
            settings.set("skipTests", "true");
            return;
        }
        describeSources(project);
        exchange.tell("suite", label, task);
        exchange.tell("testClasses", inModule(project, settings.value("testClassesDirectory")));
        exchange.tell(
                "reports", inModule(project, settings.value("reportsDirectory").replaceAll("[^/]*\\$\\{.*", "")));
        List<Object> used = new ArrayList<>(
                (Collection<?>) call(call(session, "getProjectDependencyGraph"), "getUpstreamProjects", project, true));
        used.add(project);
        used.forEach(module -> exchange.tell("uses", classesOf(module)));
        addAgent(settings, label);
        pickTests(project, settings, text(mojo, "getVersion"));
    }

    private void addAgent(Settings settings, String label) throws ReflectiveOperationException {
        StringJoiner flags = new StringJoiner(" ");
        exchange.orders("agentFlag").forEach(flag -> flags.add(quoted(flag.replace("=LABEL,", "=" + label + ","))));
        settings.prepend("argLine", flags.toString());
        for (String flag : exchange.orders("jvmArg")) {
            settings.set("argLine", settings.value("argLine") + " " + quoted(flag));
        }
        for (String library : exchange.orders("library")) {
            settings.addItem("additionalClasspathElements", library);
        }
        if (settings.value("forkCount").trim().equals("0")
                || settings.value("forkMode").matches("never|none")) {
            settings.set("forkCount", "1");
            settings.set("forkMode", "once");
            exchange.tell(
                    "note", "the build runs tests in Maven's own JVM. To measure them, they got a JVM of their own");
        }
        if (!settings.value("parallel").matches("none|false|")) {
            settings.set("parallel", "none");
            exchange.tell("serialised");
        }
    }

    private void pickTests(Object project, Settings settings, String version) throws ReflectiveOperationException {
        String tests = String.join(",", exchange.orders("test"));
        if (!tests.isEmpty() && !needsItsSuites(project, settings)) {
            // Before 2.19, a list of patterns cannot name methods. fdg drops the tests that it did not ask for.
            settings.set("test", version.matches("2\\.(\\d|1[0-8])(\\..*)?") ? tests.replaceAll("#[^,]*", "") : tests);
            settings.set("failIfNoSpecifiedTests", "false");
        }
    }

    /**
     * Surefire drops TestNG's suite files when tests are named, and their parameters and listeners with them. So a suite
     * that may hold a wanted test runs whole.
     */
    private boolean needsItsSuites(Object project, Settings settings) {
        return settings.value("test").isEmpty()
                && settings.items("suiteXmlFiles").stream().anyMatch(file -> mayHoldATest(inModule(project, file)));
    }

    private boolean mayHoldATest(Path suite) {
        try {
            String text = new String(Files.readAllBytes(suite), StandardCharsets.UTF_8);
            // Of a pattern, this leaves the class's own name, up to any wildcard.
            return text.contains("<package")
                    || text.contains("<suite-file")
                    || exchange.orders("test").stream()
                            .anyMatch(test -> text.contains(test.replaceAll("^.*/|[#$*].*", "")));
        } catch (IOException e) {
            return false;
        }
    }

    private boolean isWanted(Object project) {
        File folder = (File) call(project, "getBasedir");
        return exchange.orders("only").stream()
                .allMatch(only -> folder.toPath().normalize().startsWith(only));
    }

    private static String quoted(String flag) {
        return flag.contains("\"") ? "'" + flag + "'" : "\"" + flag + "\"";
    }

    private static Path inModule(Object project, String path) {
        return ((File) call(project, "getBasedir")).toPath().resolve(path);
    }

    private static String classesOf(Object project) {
        return text(call(project, "getBuild"), "getOutputDirectory");
    }

    private static Collection<?> all(Object owner, String getter) {
        return (Collection<?>) Reflect.call(owner, getter);
    }
}
