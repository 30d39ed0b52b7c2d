package org.junit;

import org.junit.runners.MethodSorters;

/** A stand-in: see {@link Test}. */
public @interface FixMethodOrder {
    MethodSorters value();
}
