// Constructs of Java 17. The marks are as in Language.java.

class Records {
    record Point(int x, int y) {}

    static int run() {
        int x = 1; // data
        int y = 2; // out
        return new Point(x, y).x();
    }
}

class Concatenation {
    static String run() {
        int count = 2; // data
        return count + " items"; // data
    }
}

class SwitchExpressions {
    static int run() {
        int key = 2; // data
        return switch (key) { // condition
            case 1 -> 10;
            case 2 -> 20; // data
            default -> 0;
        };
    }
}

class Patterns {
    static String run() {
        Object value = "a"; // data
        if (value instanceof String text) { // condition
            return text;
        }
        return "";
    }
}
