package fdg.agent;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** How this JVM was started and set up, so that fdg can start another like it without the build. */
final class Launch {
    private final Properties atStart = (Properties) System.getProperties().clone();

    private final List<String> late = new ArrayList<>();
    private List<String> classPath;
    private Boolean hasAssertions;

    /**
     * Notes what the build has done to the running JVM. It may have turned {@code assert} on for a class loader, which
     * shows in any class of that loader's, where one is given.
     */
    void noteSetUp(Class<?> besideTheTests) {
        hasAssertions = besideTheTests == null ? null : besideTheTests.desiredAssertionStatus();
        classPath = classPath();
        Properties now = System.getProperties();
        for (String name : now.stringPropertyNames()) {
            if (!now.getProperty(name).equals(atStart.getProperty(name))) {
                late.addAll(Arrays.asList(name, now.getProperty(name)));
            }
        }
    }

    /** The fields of the message. */
    Object[] describe(boolean usesPlatform) {
        List<String> flags =
                new ArrayList<>(ManagementFactory.getRuntimeMXBean().getInputArguments());
        if (hasAssertions != null && hasAssertions != (flags.contains("-ea") || flags.contains("-enableassertions"))) {
            flags.add(hasAssertions ? "-ea" : "-da");
        }
        List<String> environment = new ArrayList<>();
        for (Map.Entry<String, String> variable : System.getenv().entrySet()) {
            environment.addAll(Arrays.asList(variable.getKey(), variable.getValue()));
        }
        return new Object[] {
            atStart.getProperty("java.home"),
            atStart.getProperty("user.dir"),
            String.join("\0", flags),
            String.join("\0", classPath),
            String.join("\0", environment),
            String.join("\0", late),
            usesPlatform
        };
    }

    /** A build may give the class path as it is, in a jar's manifest, or to a class loader of its own. */
    private List<String> classPath() {
        String[] given = atStart.getProperty("java.class.path", "").split(File.pathSeparator);
        List<String> listed = given.length == 1 ? listedBy(new File(given[0])) : new ArrayList<>();
        List<String> entries = new ArrayList<>();
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        for (ClassLoader system = ClassLoader.getSystemClassLoader();
                loader != null && loader != system;
                loader = loader.getParent()) {
            if (loader instanceof URLClassLoader) {
                for (URL url : ((URLClassLoader) loader).getURLs()) {
                    entries.add(fileOf(url));
                }
            }
        }
        entries.addAll(Arrays.asList(System.getProperty("java.class.path", "").split(File.pathSeparator)));
        if (listed.isEmpty()) {
            entries.addAll(Arrays.asList(given));
        } else {
            entries.removeAll(Arrays.asList(given));
            entries.addAll(listed);
        }
        return entries;
    }

    private static List<String> listedBy(File file) {
        List<String> entries = new ArrayList<>();
        try (JarFile jar = new JarFile(file)) {
            Manifest manifest = jar.getManifest();
            String listed =
                    manifest == null ? null : manifest.getMainAttributes().getValue("Class-Path");
            for (String entry : listed == null ? new String[0] : listed.trim().split(" +")) {
                entries.add(fileOf(file.getAbsoluteFile().toURI().resolve(entry).toURL()));
            }
        } catch (IOException | IllegalArgumentException notAJarOfThatKind) {
            entries.clear();
        }
        return entries;
    }

    private static String fileOf(URL url) {
        try {
            return new File(URI.create(url.toString())).getPath();
        } catch (IllegalArgumentException unescaped) {
            return url.getPath();
        }
    }
}
