import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Has the JVM verify every class in each folder that it is given, and prints those that cannot link. */
public final class Link {
    public static void main(String[] folders) throws Exception {
        for (String folder : folders) {
            Path root = new File(folder).toPath();
            try (URLClassLoader loader = new URLClassLoader(new URL[] {root.toUri().toURL()}, null);
                    Stream<Path> files = Files.walk(root)) {
                files.filter(Files::isRegularFile)
                        .map(file -> root.relativize(file).toString().replaceAll("\\.class$", ""))
                        .forEach(name -> link(name, loader, root));
            }
        }
    }

    private static void link(String name, ClassLoader loader, Path root) {
        try {
            Class.forName(name.replace('/', '.'), false, loader).getDeclaredConstructors();
        } catch (ClassNotFoundException | NoClassDefFoundError | UnsupportedClassVersionError needsMore) {
            System.out.println(root.getFileName() + " " + name + " " + needsMore);
        }
    }
}
