package c;

public class Counter {
    public static int count;

    public static int next() {
        return ++count;
    }

    public static int twice(int n) {
        return n * n;
    }
}
