package fdg.maven;

import static fdg.Reflect.call;

import fdg.Reflect;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The configuration of one run of a plugin. Maven reads it after announcing the run, so a change still holds. */
final class Settings {
    private final Object mojo;
    private final Object configuration;
    private final Object evaluator;

    Settings(Object session, Object mojo) throws ReflectiveOperationException {
        this.mojo = mojo;
        this.configuration = call(mojo, "getConfiguration");
        this.evaluator = Reflect.classBeside(session, "org.apache.maven.plugin.PluginParameterExpressionEvaluator")
                .getConstructor(
                        Reflect.classBeside(session, "org.apache.maven.execution.MavenSession"), mojo.getClass())
                .newInstance(session, mojo);
    }

    /** As the plugin would get it, or empty. */
    String value(String name) {
        Object setting = call(configuration, "getChild", name);
        return setting == null ? "" : evaluate(setting);
    }

    /** Of a list, which is written as elements or with commas between. */
    List<String> items(String name) {
        List<String> items = new ArrayList<>(Arrays.asList(value(name).split(",")));
        Object setting = call(configuration, "getChild", name);
        for (Object item : setting == null ? new Object[0] : (Object[]) call(setting, "getChildren")) {
            items.add(evaluate(item));
        }
        items.replaceAll(String::trim);
        items.removeIf(String::isEmpty);
        return items;
    }

    private String evaluate(Object setting) {
        Object value = call(evaluator, "evaluate", call(setting, "getValue"));
        value = value != null ? value : call(evaluator, "evaluate", call(setting, "getAttribute", "default-value"));
        return value == null ? "" : value.toString();
    }

    /** Does nothing where this version of the plugin has no such setting. */
    void set(String name, String value) throws ReflectiveOperationException {
        if (!((Map<?, ?>) call(call(mojo, "getMojoDescriptor"), "getParameterMap")).containsKey(name)) {
            return;
        }
        // A setting with no property and no default, such as Failsafe 3.6's skipTests, is not listed until it is set.
        Object setting = call(configuration, "getChild", name);
        if (setting == null) {
            add(configuration, name, value);
        } else {
            call(setting, "setValue", value);
        }
        // Maven 4 hands out a copy.
        call(mojo, "setConfiguration", configuration);
    }

    void addItem(String list, String value) throws ReflectiveOperationException {
        add(call(configuration, "getChild", list), "item", value);
        set(list, null);
    }

    private static void add(Object parent, String name, String value) throws ReflectiveOperationException {
        Object child = parent.getClass().getConstructor(String.class).newInstance(name);
        call(child, "setValue", value);
        call(parent, "addChild", child);
    }

    void prepend(String name, String words) throws ReflectiveOperationException {
        String own = value(name).isEmpty() ? "" : " " + call(call(configuration, "getChild", name), "getValue");
        set(name, words + own);
    }
}
