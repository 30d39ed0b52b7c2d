package fdg.maven;

import static fdg.Reflect.call;

import fdg.Reflect;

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
        if (setting == null) {
            return "";
        }
        Object value = call(evaluator, "evaluate", call(setting, "getValue"));
        value = value != null ? value : call(evaluator, "evaluate", call(setting, "getAttribute", "default-value"));
        return value == null ? "" : value.toString();
    }

    /** Does nothing where this version of the plugin has no such setting. */
    void set(String name, String value) {
        Object setting = call(configuration, "getChild", name);
        if (setting != null) {
            call(setting, "setValue", value);
            // Maven 4 hands out a copy.
            call(mojo, "setConfiguration", configuration);
        }
    }

    void addItem(String list, String value) throws ReflectiveOperationException {
        Object setting = call(configuration, "getChild", list);
        Object item = setting.getClass().getConstructor(String.class).newInstance("item");
        call(item, "setValue", value);
        call(setting, "addChild", item);
        set(list, null);
    }

    void prepend(String name, String words) {
        String own = value(name).isEmpty() ? "" : " " + call(call(configuration, "getChild", name), "getValue");
        set(name, words + own);
    }
}
