package m;

public class Sums {
    public static int twice(int n) {
        return n * n;
    }
}
