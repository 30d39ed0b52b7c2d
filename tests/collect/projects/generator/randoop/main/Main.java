package randoop.main;

import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Paths;

/** Stands in for Randoop, and "generates" the file that its jar holds. */
public class Main {
    public static void main(String[] arguments) throws Exception {
        try (InputStream tests = Main.class.getResourceAsStream("/tests.txt")) {
            Files.copy(tests, Files.createDirectories(Paths.get("tests")).resolve("RegressionTest0.java"));
        }
    }
}
