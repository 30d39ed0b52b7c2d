package fdg.tools;

import fdg.Wire;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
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

/** A compiler that stays warm. Its arguments are further options for every compilation. */
public final class Javac {
    private enum Message {
        /** From fdg: the output folder, the class path and the files. */
        COMPILE,
        /** To fdg: the file and the line of one error. */
        ERROR,
        /** To fdg: there are no more errors. */
        DONE
    }

    private Javac() {}

    public static void main(String[] arguments) throws IOException {
        Wire wire = Wire.open();
        List<String> options = new ArrayList<>(Arrays.asList("-proc:none", "-nowarn", "-g", "-Xmaxerrs", "10000"));
        options.addAll(Arrays.asList(arguments));
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        DiagnosticListener<JavaFileObject> errors = diagnostic -> {
            if (diagnostic.getKind() == Diagnostic.Kind.ERROR) {
                String file = diagnostic.getSource() == null
                        ? ""
                        : diagnostic.getSource().getName();
                System.err.println(diagnostic);
                wire.send(Message.ERROR.name(), file, Long.toString(diagnostic.getLineNumber()));
            }
        };
        try (StandardJavaFileManager files = compiler.getStandardFileManager(errors, null, StandardCharsets.UTF_8)) {
            while (true) {
                String[] message = wire.read();
                if (Message.valueOf(message[0]) != Message.COMPILE) {
                    throw new IllegalArgumentException(message[0] + " is no request");
                }
                // Given as options, JDK 8 would keep those of the first request.
                files.setLocation(StandardLocation.CLASS_OUTPUT, Collections.singleton(new File(message[1])));
                files.setLocation(StandardLocation.CLASS_PATH, entries(message[2]));
                files.setLocation(StandardLocation.SOURCE_PATH, Collections.emptyList());
                List<String> sources = Arrays.asList(message).subList(3, message.length);
                compiler.getTask(null, files, errors, options, null, files.getJavaFileObjectsFromStrings(sources))
                        .call();
                wire.send(Message.DONE.name());
            }
        }
    }

    private static List<File> entries(String classPath) {
        return Arrays.stream(classPath.split(File.pathSeparator)).map(File::new).collect(Collectors.toList());
    }
}
