package org.junit.runners;

/** A stand-in: see {@link org.junit.Test}. */
public enum MethodSorters {
    NAME_ASCENDING
}
