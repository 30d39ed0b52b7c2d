package org.junit;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Lets generated tests compile in a project that has no JUnit 4. A real one comes first on the class path. */
@Retention(RetentionPolicy.RUNTIME)
public @interface Test {
    /** Stands for no exception. */
    final class None extends Throwable {
        private static final long serialVersionUID = 1;
    }

    Class<? extends Throwable> expected() default None.class;

    long timeout() default 0;
}
