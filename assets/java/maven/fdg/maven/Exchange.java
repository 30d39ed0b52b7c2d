package fdg.maven;

import fdg.Wire;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/** The two files in the folder {@code FDG_BUILD}: fdg's orders, and the build's facts. {@code project/exchange.rs} lists both. */
final class Exchange {
    private final Path folder = Paths.get(System.getenv("FDG_BUILD"));
    private final List<String> orders;
    private final StringBuilder facts = new StringBuilder();

    Exchange() throws IOException {
        orders = Files.readAllLines(folder.resolve("orders.tsv"));
    }

    List<String> orders(String kind) {
        List<String> values = new ArrayList<>();
        for (String line : orders) {
            String[] fields = Wire.fields(line);
            if (fields[0].equals(kind)) {
                values.add(fields[1]);
            }
        }
        return values;
    }

    void tell(String kind, Object... values) {
        String[] fields = new String[values.length + 1];
        fields[0] = kind;
        for (int i = 0; i < values.length; i++) {
            fields[i + 1] = String.valueOf(values[i]);
        }
        facts.append(Wire.line(fields));
    }

    void flush() throws IOException {
        if (facts.length() > 0) {
            byte[] bytes = facts.toString().getBytes(StandardCharsets.UTF_8);
            Files.write(folder.resolve("facts.tsv"), bytes, StandardOpenOption.APPEND);
            facts.setLength(0);
        }
    }
}
