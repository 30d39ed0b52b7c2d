import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;

/** Takes a file of class names, and folders. Has the JVM verify each class in each, and prints those that lack one. */
public final class Link {
    public static void main(String[] arguments) throws Exception {
        for (String folder : Arrays.asList(arguments).subList(1, arguments.length)) {
            File root = new File(folder);
            try (URLClassLoader loader =
                    new URLClassLoader(new URL[] {root.toURI().toURL()}, ClassLoader.getSystemClassLoader())) {
                for (String name : Files.readAllLines(Paths.get(arguments[0]))) {
                    try {
                        Class.forName(name.replace('/', '.'), false, loader).getDeclaredConstructors();
                    } catch (NoClassDefFoundError | UnsupportedClassVersionError needsMore) {
                        System.out.println(root.getName() + " " + name + " " + needsMore);
                    }
                }
            }
        }
    }
}
