package fdg.nearby.load;

import fdg.agent.Rewriter;
import fdg.nearby.reflect.Origin;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.security.CodeSource;
import java.security.cert.Certificate;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Loads the project, and has fdg rewrite each class on the way. */
public final class ProjectLoader extends URLClassLoader implements Origin.Known {
    private final Map<URL, Origin> roots = new LinkedHashMap<>();
    private final Map<String, Origin> origins = new ConcurrentHashMap<>();
    private final Set<String> packages = ConcurrentHashMap.newKeySet();
    private final Rewriter rewriter;

    public ProjectLoader(Rewriter rewriter) {
        super(new URL[0], ClassLoader.getSystemClassLoader().getParent());
        this.rewriter = rewriter;
    }

    public void add(File root, Origin origin) throws IOException {
        URL url = root.getCanonicalFile().toURI().toURL();
        roots.putIfAbsent(url, origin);
        addURL(url);
    }

    @Override
    public Origin originOf(String className) {
        return origins.getOrDefault(className, Origin.LIBRARY);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (Origin.isRunner(name)) {
            return ProjectLoader.class.getClassLoader().loadClass(name);
        }
        URL file = findResource(name.replace('.', '/') + ".class");
        if (file == null) {
            throw new ClassNotFoundException(name);
        }
        try {
            URL root = rootOf(file);
            Origin origin = roots.getOrDefault(root, Origin.LIBRARY);
            origins.put(name, origin);
            byte[] code = rewriter.rewrite(origin.name(), read(file));
            if (code == null) {
                throw new ClassFormatError(name + " cannot be read, or has no room for its guards");
            }
            String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
            if (packages.add(packageName) && !packageName.isEmpty()) {
                definePackage(packageName, null, null, null, null, null, null, null);
            }
            return defineClass(name, code, 0, code.length, new CodeSource(root, (Certificate[]) null));
        } catch (IOException cause) {
            throw new ClassNotFoundException(name, cause);
        }
    }

    /** The longest, as one folder of classes may lie inside another. */
    private URL rootOf(URL file) {
        String path = file.toString().replaceFirst("^jar:", "");
        URL longest = null;
        for (URL root : roots.keySet()) {
            if (path.startsWith(root.toString())
                    && (longest == null
                            || root.toString().length() > longest.toString().length())) {
                longest = root;
            }
        }
        return longest;
    }

    private static byte[] read(URL file) throws IOException {
        try (InputStream in = file.openStream()) {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            byte[] buffer = new byte[8192];
            for (int count; (count = in.read(buffer)) > 0; ) {
                out.write(buffer, 0, count);
            }
            return out.toByteArray();
        }
    }
}
