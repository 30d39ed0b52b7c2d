package m;

public class App {
    public static String show(int n) {
        return "= " + Sums.twice(n);
    }
}
