import java.util.ArrayList;
import java.util.List;

/** Lays out comma-separated rows in columns. */
final class Tables {
  static String render(String text) {
    List<List<String>> rows = new ArrayList<>();
    for (String line : text.split("\n")) {
      rows.add(cells(line));
    }
    int[] widths = widths(rows);
    StringBuilder out = new StringBuilder();
    for (List<String> row : rows) {
      out.append(line(row, widths)).append('\n');
    }
    return out.toString();
  }

  static List<String> cells(String line) {
    List<String> cells = new ArrayList<>();
    for (int at = 0; at <= line.length(); ) {
      int end = endOfCell(line, at);
      cells.add(unquote(line.substring(at, end)));
      at = end + 1;
    }
    return cells;
  }

  static int endOfCell(String line, int at) {
    boolean quoted = false;
    while (at < line.length() && (quoted || line.charAt(at) != ',')) {
      quoted ^= line.charAt(at) == '"';
      at++;
    }
    return at;
  }

  static String unquote(String cell) {
    if (!cell.startsWith("\"")) {
      return cell;
    }
    return cell.substring(1, cell.length() - 1).replace("\"\"", "\"");
  }

  static int[] widths(List<List<String>> rows) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    return widths;
  }

  static String line(List<String> row, int[] widths) {
    List<String> padded = new ArrayList<>();
    for (int column = 0; column < row.size(); column++) {
      padded.add(pad(row.get(column), widths[column]));
    }
    return String.join("|", padded);
  }

  static String pad(String cell, int width) {
    String gap = spaces(width - cell.length());
    return isNumber(cell) ? gap + cell : cell + gap;
  }

  static String spaces(int count) {
    return new String(new char[count]).replace('\0', ' ');
  }

  static boolean isNumber(String cell) {
    return cell.matches("-?[0-9]+");
  }
}
