package fdg;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticListener;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/**
 * A compiler that stays warm. It answers {@code compile, output folder, class path, files...} with
 * {@code error, file, line} for each error, and then {@code done}.
 */
public final class Javac {
    private Javac() {}

    public static void main(String[] arguments) throws IOException {
        Wire wire = Wire.open();
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        DiagnosticListener<JavaFileObject> errors = diagnostic -> {
            if (diagnostic.getKind() == Diagnostic.Kind.ERROR) {
                String file = diagnostic.getSource() == null ? "" : diagnostic.getSource().getName();
                System.err.println(diagnostic);
                wire.send("error", file, Long.toString(diagnostic.getLineNumber()));
            }
        };
        try (StandardJavaFileManager files = compiler.getStandardFileManager(errors, null, StandardCharsets.UTF_8)) {
            while (true) {
                String[] message = wire.read();
                // Given as options, JDK 8 would keep those of the first request.
                files.setLocation(StandardLocation.CLASS_OUTPUT, Collections.singleton(new File(message[1])));
                files.setLocation(StandardLocation.CLASS_PATH, entries(message[2]));
                files.setLocation(StandardLocation.SOURCE_PATH, Collections.emptyList());
                List<String> options = Arrays.asList("-proc:none", "-nowarn", "-g", "-Xmaxerrs", "10000");
                List<String> sources = Arrays.asList(message).subList(3, message.length);
                compiler.getTask(null, files, errors, options, null, files.getJavaFileObjectsFromStrings(sources)).call();
                wire.send("done");
            }
        }
    }

    private static List<File> entries(String classPath) {
        return Arrays.stream(classPath.split(File.pathSeparator)).map(File::new).collect(Collectors.toList());
    }
}
