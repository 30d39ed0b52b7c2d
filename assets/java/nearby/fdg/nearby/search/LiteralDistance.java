package fdg.nearby.search;

import fdg.nearby.variant.Literals;

/** How far one literal is from another: 0 for next-door values, and about 1 for each further thing to notice. */
final class LiteralDistance {
    private static final int LONGEST_COMPARED = 200;
    private static final double UNRELATED = 4;
    /** Few can say what should become of text that is empty, or that has lost a bracket or a quote. */
    private static final double MALFORMED = 1.5;

    private LiteralDistance() {}

    static double between(Object was, Object now) {
        if (was instanceof Number && now instanceof Number) {
            double from = ((Number) was).doubleValue();
            double to = ((Number) now).doubleValue();
            double share = Math.abs(from - to) / (Math.abs(from) + Math.abs(to) + 1);
            return Double.isNaN(share) ? 1 : share;
        }
        return was instanceof String && now instanceof String ? betweenTexts((String) was, (String) now) : 0.5;
    }

    private static double betweenTexts(String was, String now) {
        int shortest = Math.min(was.length(), now.length());
        int head = 0;
        while (head < shortest && was.charAt(head) == now.charAt(head)) {
            head++;
        }
        int tail = 0;
        while (head + tail < shortest && was.charAt(was.length() - 1 - tail) == now.charAt(now.length() - 1 - tail)) {
            tail++;
        }
        String from = was.substring(head, was.length() - tail);
        String to = now.substring(head, now.length() - tail);
        boolean malformed = !balance(now).equals(balance(was)) && !balance(now).equals(balance(""));
        boolean comparable = (long) from.length() * to.length() <= LONGEST_COMPARED * LONGEST_COMPARED;
        return (comparable ? edits(from, to, was.length()) : UNRELATED) + (malformed || now.isEmpty() ? MALFORMED : 0);
    }

    /** Each separate place counts, and what is put in counts for more than what is taken out. */
    private static double edits(String from, String to, int whole) {
        int[][] common = new int[from.length() + 1][to.length() + 1];
        for (int i = from.length() - 1; i >= 0; i--) {
            for (int j = to.length() - 1; j >= 0; j--) {
                common[i][j] = from.charAt(i) == to.charAt(j)
                        ? common[i + 1][j + 1] + 1
                        : Math.max(common[i + 1][j], common[i][j + 1]);
            }
        }
        double cost = 1.5 * (from.length() - common[0][0]) / (whole + 1);
        int places = 0;
        boolean editing = false;
        for (int i = 0, j = 0; i < from.length() || j < to.length(); ) {
            boolean same = i < from.length() && j < to.length() && from.charAt(i) == to.charAt(j);
            places += same || editing ? 0 : 1;
            editing = !same;
            if (same) {
                i++;
                j++;
            } else if (j == to.length() || i < from.length() && common[i + 1][j] >= common[i][j + 1]) {
                i++;
            } else {
                cost += novelty(to.charAt(j++), from);
            }
        }
        // Two unrelated words share letters by chance, and read as one change all the same.
        return cost + Math.min(places - 1, to.length() / 4);
    }

    private static double novelty(char added, String replaced) {
        if (Character.isLetterOrDigit(added)
                && replaced.chars().anyMatch(old -> Character.getType(old) == Character.getType(added))) {
            return 0.1;
        }
        return Literals.isPlainText(String.valueOf(added)) ? 0.5 : 1.5;
    }

    /** How many of each bracket are left open, and whether each quote is. */
    private static String balance(String text) {
        StringBuilder balance = new StringBuilder();
        for (String pair : new String[] {"()", "[]", "{}", "<>"}) {
            balance.append(count(text, pair.charAt(0)) - count(text, pair.charAt(1)))
                    .append(' ');
        }
        return balance.append(count(text, '"') % 2)
                .append(count(text, '\'') % 2)
                .toString();
    }

    private static long count(String text, char wanted) {
        return text.chars().filter(letter -> letter == wanted).count();
    }
}
