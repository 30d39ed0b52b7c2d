package fdg.launch;

import fdg.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a build asked of its test framework, beside which tests to run. fdg keeps its text, and hands it back. */
public final class Request {
    public static final Request NONE = new Request("");

    /** {@code key=value}: a configuration parameter of the JUnit Platform. */
    public static final String PARAMETER = "parameter";
    /** A suite of TestNG's, as XML. */
    public static final String SUITE = "suite";
    /** The class of a listener that the build gave TestNG or JUnit 4. */
    public static final String LISTENER = "listener";

    /** A line for each part: its kind and its value. */
    public final String text;

    public Request(String text) {
        this.text = text;
    }

    public Request with(String kind, String value) {
        return new Request(text + Wire.line(kind, value));
    }

    public List<String> all(String kind) {
        List<String> values = new ArrayList<>();
        for (String line : text.split("\n")) {
            String[] part = Wire.fields(line);
            if (part[0].equals(kind)) {
                values.add(part[1]);
            }
        }
        return values;
    }

    public List<Object> newListeners(ClassLoader loader) throws ReflectiveOperationException {
        List<Object> listeners = new ArrayList<>();
        for (String name : all(LISTENER)) {
            try {
                listeners.add(loader.loadClass(name).getConstructor().newInstance());
            } catch (ClassNotFoundException | NoSuchMethodException ofTheBuildTool) {
                // A project names its listeners, and this one could not have been made from its name.
            }
        }
        return listeners;
    }

    public Map<String, String> parameters() {
        Map<String, String> parameters = new LinkedHashMap<>();
        for (String parameter : all(PARAMETER)) {
            String[] parts = parameter.split("=", 2);
            parameters.put(parts[0], parts[1]);
        }
        return parameters;
    }
}
