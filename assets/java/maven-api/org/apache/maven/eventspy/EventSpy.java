package org.apache.maven.eventspy;

import java.util.Map;

/** The shape of Maven's interface, to compile fdg's extension against. Maven's own is used when it runs. */
public interface EventSpy {
    interface Context {
        Map<String, Object> getData();
    }

    void init(Context context) throws Exception;

    void onEvent(Object event) throws Exception;

    void close() throws Exception;
}
