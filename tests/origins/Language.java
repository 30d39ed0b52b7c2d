// A class for each construct. Marks say how a line stands to what its run() returns or throws.
// The chain has just the lines marked data, guess, condition or passed. The slice also has those marked slice, and
// none marked out.

class Locals {
    static int run() {
        int a = 2; // data
        int unused = 3; // out
        int b = a; // slice
        a = 7; // out
        return b * 5; // data
    }
}

class WideValues {
    long total;
    static double[] shares = new double[2]; // out

    static double run() {
        WideValues it = new WideValues(); // out
        long first = it.total = 4L; // data
        long unused = it.total++; // out
        double second = shares[1] = 0.5; // data
        return first * second; // data
    }
}

class Arguments {
    static int second(int first, int second) {
        return second; // slice
    }

    static int run() {
        int a = 1; // out
        int b = 2; // data
        return second(a, b); // slice
    }
}

class Fields {
    int value;

    void set(int value) {
        this.value = value; // slice
    }

    static int run() {
        Fields one = new Fields(); // slice
        Fields other = new Fields(); // out
        one.set(1); // out
        one.set(2); // data
        other.set(3); // out
        return one.value; // slice
    }
}

class ShadowedFields {
    static class Parent {
        int value;
        int inherited;
    }

    static class Child extends Parent {
        int value;
    }

    static int run() {
        Child child = new Child();
        ((Parent) child).value = 1; // data
        ((Parent) child).inherited = 1; // data
        child.value = 1; // out
        return ((Parent) child).value + child.inherited; // data
    }
}

class Statics {
    static class Settings {
        static int limit = 5; // out
        static int step = Integer.MAX_VALUE; // data
    }

    static int run() {
        Settings.limit = 6; // data
        return Settings.limit - Settings.step; // data
    }
}

class Elements {
    static int run() {
        int[][] rows = new int[2][2]; // slice
        int index = 1; // slice
        rows[1][0] = 4; // out
        rows[1][1] = 5; // data
        rows[0][1] = 5; // out
        return rows[1][index]; // slice
    }
}

class Conditions {
    static int run() {
        int year = 1900; // data
        int other = 1;
        int days;
        if (other > 0) { // out
            other++; // out
        }
        if (year % 4 == 0) { // condition
            days = 29; // data
        } else {
            days = 28;
        }
        return days; // slice
    }
}

class Ternaries {
    static int run() {
        int a = 1; // data
        int b = 2; // out
        boolean wantsFirst = true; // data
        return wantsFirst ? a : b; // condition
    }
}

class Switches {
    enum Size {
        SMALL,
        LARGE
    }

    static int run() {
        char key = 'b'; // data
        switch (key) { // condition
            case 'a':
                return 1;
            case 'b':
                return 2; // data
            default:
                return byName("x") + bySize(Size.SMALL);
        }
    }

    static int byName(String name) {
        switch (name) {
            case "x":
                return 1;
            default:
                return 0;
        }
    }

    static int bySize(Size size) {
        switch (size) {
            case LARGE:
                return 9;
            default:
                return 1;
        }
    }
}

class Loops {
    static int run() {
        int sum = 0; // data
        int other = 0; // out
        for (int i = 1; i < 3; i++) { // data passed
            sum += i; // data
            other += i; // out
        }
        return sum; // slice
    }
}

class LocalNeverSet {
    static boolean run() {
        boolean found = false; // data
        int size = 0; // data
        if (size > 0) { // passed
            found = true;
        }
        return found; // slice
    }
}

class FieldNeverSet {
    String name;
    int other;

    void rename(String name) {
        this.name = name;
    }

    void load(int size) {
        if (size > 9) { // out
            other = 1;
        }
        if (size > 0) { // passed
            rename("x");
        }
    }

    static String run() {
        FieldNeverSet it = new FieldNeverSet();
        it.load(0); // data
        return it.name; // data
    }
}

class Constructors {
    static class Parent {
        final int size;

        Parent(int size) {
            this.size = size; // slice
        }
    }

    static class Child extends Parent {
        final int other;

        Child(int size, int other) {
            super(size + 1); // data
            this.other = other; // out
        }
    }

    static int run() {
        int size = 2; // data
        int other = 3; // out
        return new Child(size, other).size; // slice
    }
}

class InnerClasses {
    interface Source {
        int get();
    }

    static int run() {
        int captured = Integer.parseInt("4"); // guess
        Source source = new Source() { // slice
                    @Override
                    public int get() {
                        return captured + 1; // data
                    }
                };
        return source.get(); // slice
    }
}

class Bridges {
    interface Source<T> {
        T get(T given);
    }

    static class Echo implements Source<String> {
        @Override
        public String get(String given) {
            return given; // slice
        }
    }

    static String run() {
        Source<String> source = new Echo(); // slice
        String word = "a"; // data
        return source.get(word); // slice
    }
}

class Throwing {
    static void check(int size) {
        if (size < 0) { // condition
            throw new IllegalArgumentException(); // guess
        }
    }

    static void run() {
        int size = -1; // data
        int other = 0; // out
        check(size);
    }
}

class NullPointers {
    String name;

    static int run() {
        NullPointers it = new NullPointers(); // slice
        it.name = null; // data
        int index = 3; // out
        return it.name.charAt(index); // data
    }
}

class Division {
    static int run() {
        int zero = 0; // data
        return 1 / zero; // data
    }
}

class Catching {
    static int run() {
        int[] none = new int[0]; // data
        int result;
        try {
            result = none[1]; // condition
        } catch (ArrayIndexOutOfBoundsException e) {
            result = -1; // data
        }
        return result;
    }
}

class Finally {
    static int count;

    static void fail() {
        synchronized (Finally.class) {
            try {
                throw new IllegalStateException(); // out
            } finally {
                Thread.yield();
            }
        }
    }

    static int run() {
        try {
            fail();
        } catch (IllegalStateException expected) {
            Thread.yield();
        }
        count = 4; // data
        return count;
    }
}

class ThrowingThroughSuper {
    static class Parent {
        Parent(int size) {
            if (size < 0) { // condition
                throw new IllegalArgumentException(); // guess
            }
        }
    }

    static class Child extends Parent {
        Child(int size) {
            super(size);
        }
    }

    static Object run() {
        int size = -1; // data
        java.util.function.IntFunction<Child> make = Child::new;
        return make.apply(size);
    }
}

class Overflowing {
    static int deeper(int depth) {
        synchronized (Overflowing.class) {
            return deeper(depth + 1);
        }
    }

    static int run() {
        try {
            deeper(0);
        } catch (StackOverflowError expected) {
            Thread.yield();
        }
        return 3; // data
    }
}
