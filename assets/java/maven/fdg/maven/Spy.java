package fdg.maven;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.eventspy.AbstractEventSpy;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.PlexusContainer;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluationException;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.resolution.ArtifactRequest;

/**
 * A Maven extension that writes down how Surefire was about to run each module's tests, in place of running
 * them. It needs no plugin, so nothing is downloaded that the build itself would not download.
 *
 * <p>The file named by {@code fdg.report} gets a line of tab-separated fields for each fact. Where
 * {@code fdg.fetch} lists artifacts, their files are reported too.
 */
public final class Spy extends AbstractEventSpy {
    private static final String[] SETTINGS = {
        "skip", "skipTests", "skipExec", "argLine", "workingDirectory", "enableAssertions", "reuseForks", "forkMode",
        "groups", "excludedGroups", "test", "includesFile", "excludesFile", "systemPropertiesFile", "testClassesDirectory",
        "classesDirectory", "jvm", "includes", "excludes", "additionalClasspathElements", "classpathDependencyExcludes"
    };

    private final StringBuilder report = new StringBuilder();
    private PlexusContainer container;

    @Override
    public void init(Context context) {
        container = (PlexusContainer) context.getData().get("plexus");
    }

    @Override
    public synchronized void onEvent(Object event) throws Exception {
        if (!(event instanceof ExecutionEvent)) {
            return;
        }
        ExecutionEvent step = (ExecutionEvent) event;
        MojoExecution mojo = step.getMojoExecution();
        if (step.getType() == ExecutionEvent.Type.SessionStarted) {
            fetch(step.getSession());
        } else if (step.getType() == ExecutionEvent.Type.ProjectSucceeded) {
            describeModule(step.getProject());
        } else if (step.getType() == ExecutionEvent.Type.MojoStarted
                && mojo.getArtifactId().equals("maven-surefire-plugin")) {
            try {
                describeTests(step.getProject(), mojo, new PluginParameterExpressionEvaluator(step.getSession(), mojo));
            } finally {
                skip(mojo.getConfiguration());
            }
        }
        flush(step.getSession());
    }

    private void fetch(MavenSession session) throws Exception {
        for (String coordinates : session.getUserProperties().getProperty("fdg.fetch", "").split(",")) {
            if (!coordinates.isEmpty()) {
                ArtifactRequest request = new ArtifactRequest(
                        new DefaultArtifact(coordinates), session.getTopLevelProject().getRemoteProjectRepositories(), null);
                RepositorySystem repositories = container.lookup(RepositorySystem.class);
                write("fetched", coordinates, repositories.resolveArtifact(session.getRepositorySession(), request).getArtifact().getFile());
            }
        }
    }

    private void describeModule(MavenProject project) {
        write("classes", project.getBuild().getOutputDirectory(), String.valueOf(project.getArtifact().getFile()));
        project.getCompileSourceRoots().forEach(root -> write("sources", root));
        project.getTestCompileSourceRoots().forEach(root -> write("testSources", root));
    }

    private void describeTests(MavenProject project, MojoExecution mojo, PluginParameterExpressionEvaluator evaluator)
            throws Exception {
        write("suite", project.getBasedir());
        write("surefire", mojo.getVersion());
        for (Artifact dependency : project.getArtifacts()) {
            if (dependency.getArtifactHandler().isAddedToClasspath() && dependency.getFile() != null) {
                write("dependency", dependency.getFile(), dependency.getGroupId() + ":" + dependency.getArtifactId());
            }
        }
        mojo.getPlugin().getDependencies().forEach(dependency -> write("provider", dependency.getArtifactId()));
        Xpp3Dom configuration = mojo.getConfiguration();
        for (String name : SETTINGS) {
            Xpp3Dom setting = configuration.getChild(name);
            if (setting != null) {
                for (Xpp3Dom item : setting.getChildren()) {
                    // An empty item counts too: it turns the default patterns off.
                    write(name, Objects.toString(valueOf(item, evaluator), ""));
                }
                if (setting.getChildCount() == 0) {
                    write(name, lateProperties(valueOf(setting, evaluator), project.getProperties()));
                }
            }
        }
        describeMap("property", configuration.getChild("systemProperties"), evaluator);
        describeMap("property", configuration.getChild("systemPropertyVariables"), evaluator);
        describeMap("environment", configuration.getChild("environmentVariables"), evaluator);
        describeMap("providerProperty", configuration.getChild("properties"), evaluator);
        write("property", "localRepository", evaluator.evaluate("${settings.localRepository}"));
        for (Map.Entry<Object, Object> given : ((MavenSession) evaluator.evaluate("${session}")).getUserProperties().entrySet()) {
            write("userProperty", given.getKey(), given.getValue());
        }
    }

    /** Takes both {@code <key>value</key>} and {@code <property><name/><value/></property>}. */
    private void describeMap(String kind, Xpp3Dom map, PluginParameterExpressionEvaluator evaluator)
            throws ExpressionEvaluationException {
        for (Xpp3Dom entry : map == null ? new Xpp3Dom[0] : map.getChildren()) {
            if (entry.getChild("name") != null && entry.getChild("value") != null) {
                write(kind, valueOf(entry.getChild("name"), evaluator), valueOf(entry.getChild("value"), evaluator));
            } else {
                write(kind, entry.getName(), valueOf(entry, evaluator));
            }
        }
    }

    private static Object valueOf(Xpp3Dom setting, PluginParameterExpressionEvaluator evaluator)
            throws ExpressionEvaluationException {
        Object value = evaluator.evaluate(setting.getValue());
        return value != null ? value : evaluator.evaluate(setting.getAttribute("default-value"));
    }

    /** Surefire fills in {@code @{name}} itself, after other plugins have set it. */
    private static Object lateProperties(Object value, Properties properties) {
        if (!(value instanceof String)) {
            return value;
        }
        String text = (String) value;
        for (String name : properties.stringPropertyNames()) {
            text = text.replace("@{" + name + "}", properties.getProperty(name));
        }
        return text;
    }

    /** The configuration is read after this event, so this holds even where the POM says otherwise. */
    private static void skip(Xpp3Dom configuration) {
        if (configuration.getChild("skipTests") == null) {
            configuration.addChild(new Xpp3Dom("skipTests"));
        }
        configuration.getChild("skipTests").setValue("true");
    }

    private void write(String kind, Object... fields) {
        StringBuilder line = new StringBuilder(kind);
        for (Object field : fields) {
            if (field == null) {
                return;
            }
            String text = field.toString().replace("\\", "\\\\").replace("\t", "\\t").replace("\n", "\\n");
            line.append('\t').append(text.replace("\r", "\\r"));
        }
        report.append(line).append('\n');
    }

    private void flush(MavenSession session) throws IOException {
        if (report.length() > 0) {
            Files.write(
                    Paths.get(session.getUserProperties().getProperty("fdg.report")),
                    report.toString().getBytes(StandardCharsets.UTF_8),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
            report.setLength(0);
        }
    }
}
