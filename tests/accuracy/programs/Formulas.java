import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Works out sums such as {@code 2 * (x + 1)}. */
final class Formulas {
  static int evaluate(String text, Map<String, Integer> names) {
    Parser parser = new Parser(Lexer.split(text), names);
    int value = parser.sum();
    parser.expect("");
    return value;
  }

  static final class Lexer {
    static List<String> split(String text) {
      List<String> words = new ArrayList<>();
      int at = skipSpaces(text, 0);
      while (at < text.length()) {
        int end = endOfWord(text, at);
        words.add(text.substring(at, end));
        at = skipSpaces(text, end);
      }
      return words;
    }

    static int skipSpaces(String text, int at) {
      while (at < text.length() && text.charAt(at) == ' ') {
        at++;
      }
      return at;
    }

    static int endOfWord(String text, int at) {
      int end = at;
      while (end < text.length() && isWordPart(text.charAt(end))) {
        end++;
      }
      return Math.max(end, at + 1);
    }

    static boolean isWordPart(char c) {
      return c == '_' || Character.isLetterOrDigit(c);
    }
  }

  static final class Parser {
    private final List<String> words;
    private final Map<String, Integer> names;
    private int at;

    Parser(List<String> words, Map<String, Integer> names) {
      this.words = words;
      this.names = names;
    }

    String peek() {
      return at < words.size() ? words.get(at) : "";
    }

    String take() {
      String word = peek();
      at++;
      return word;
    }

    void expect(String word) {
      String found = take();
      if (!found.equals(word)) {
        throw new IllegalArgumentException("unexpected " + found);
      }
    }

    int sum() {
      int value = product();
      while (peek().equals("+") || peek().equals("-")) {
        value = apply(take(), value, product());
      }
      return value;
    }

    int product() {
      int value = atom();
      while (peek().equals("*") || peek().equals("%")) {
        value = apply(take(), value, atom());
      }
      return value;
    }

    int atom() {
      String word = take();
      if (word.equals("(")) {
        int value = sum();
        expect(")");
        return value;
      }
      return Character.isDigit(word.charAt(0)) ? Integer.parseInt(word) : lookUp(word);
    }

    int lookUp(String name) {
      if (!names.containsKey(name)) {
        throw new IllegalArgumentException("unknown " + name);
      }
      return names.get(name);
    }

    static int apply(String operator, int left, int right) {
      switch (operator) {
        case "+":
          return left + right;
        case "-":
          return left - right;
        case "*":
          return left * right;
        default:
          return Math.floorMod(left, right);
      }
    }
  }
}
