import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Has the JVM verify every class in each folder that it is given, and prints how many linked in each. */
public final class Link {
    public static void main(String[] folders) throws Exception {
        for (String folder : folders) {
            Path root = new File(folder).toPath();
            try (URLClassLoader loader = new URLClassLoader(new URL[] {root.toUri().toURL()}, null);
                    Stream<Path> files = Files.walk(root)) {
                System.out.println(files.filter(Files::isRegularFile)
                        .map(file -> root.relativize(file).toString().replaceAll("\\.class$", ""))
                        .filter(name -> links(name.replace('/', '.'), loader))
                        .count());
            }
        }
    }

    private static boolean links(String name, ClassLoader loader) {
        try {
            Class.forName(name, false, loader).getDeclaredConstructors();
            return true;
        } catch (ClassNotFoundException | NoClassDefFoundError | UnsupportedClassVersionError needsMore) {
            return false;
        }
    }
}
