package org.junit;

import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.Objects;

/** A stand-in with the assertions that generators write: see {@link Test}. */
public final class Assert {
    private Assert() {}

    public static void fail() {
        throw new AssertionError();
    }

    public static void fail(String message) {
        throw new AssertionError(message);
    }

    public static void assertTrue(boolean actual) {
        check(actual, differ(true, false));
    }

    public static void assertTrue(String message, boolean actual) {
        assertTrue(actual);
    }

    public static void assertFalse(boolean actual) {
        check(!actual, differ(false, true));
    }

    public static void assertFalse(String message, boolean actual) {
        assertFalse(actual);
    }

    public static void assertNull(Object actual) {
        check(actual == null, "expected null");
    }

    public static void assertNull(String message, Object actual) {
        assertNull(actual);
    }

    public static void assertNotNull(Object actual) {
        check(actual != null, "was null");
    }

    public static void assertNotNull(String message, Object actual) {
        assertNotNull(actual);
    }

    public static void assertSame(Object expected, Object actual) {
        check(expected == actual, "expected the same object");
    }

    public static void assertSame(String message, Object expected, Object actual) {
        assertSame(expected, actual);
    }

    public static void assertNotSame(Object other, Object actual) {
        check(other != actual, "expected another object");
    }

    public static void assertNotSame(String message, Object other, Object actual) {
        assertNotSame(other, actual);
    }

    public static void assertEquals(Object expected, Object actual) {
        if (!Objects.equals(expected, actual)) {
            fail(differ(expected, actual));
        }
    }

    public static void assertEquals(String message, Object expected, Object actual) {
        assertEquals(expected, actual);
    }

    public static void assertEquals(long expected, long actual) {
        check(expected == actual, differ(expected, actual));
    }

    public static void assertEquals(String message, long expected, long actual) {
        assertEquals(expected, actual);
    }

    public static void assertEquals(double expected, double actual, double delta) {
        check(Double.compare(expected, actual) == 0 || Math.abs(expected - actual) <= delta, differ(expected, actual));
    }

    public static void assertEquals(String message, double expected, double actual, double delta) {
        assertEquals(expected, actual, delta);
    }

    public static void assertNotEquals(Object other, Object actual) {
        check(!Objects.equals(other, actual), "expected another value");
    }

    public static void assertNotEquals(String message, Object other, Object actual) {
        assertNotEquals(other, actual);
    }

    /** Takes arrays of any type. */
    public static void assertArrayEquals(Object expected, Object actual) {
        if (!Objects.deepEquals(expected, actual)) {
            fail(differ(Arrays.deepToString(new Object[] {expected}), Arrays.deepToString(new Object[] {actual})));
        }
    }

    public static void assertArrayEquals(Object expected, Object actual, double delta) {
        assertEquals(Array.getLength(expected), Array.getLength(actual));
        for (int i = 0; i < Array.getLength(expected); i++) {
            assertEquals(Array.getDouble(expected, i), Array.getDouble(actual, i), delta);
        }
    }

    private static void check(boolean holds, String otherwise) {
        if (!holds) {
            fail(otherwise);
        }
    }

    private static String differ(Object expected, Object actual) {
        return "expected " + expected + " but was " + actual;
    }
}
