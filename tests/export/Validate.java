import com.networknt.schema.InputFormat;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Prints each way in which a JSON file, the second argument, breaks a schema, the first. */
final class Validate {
    public static void main(String[] args) throws IOException {
        JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7)
                .getSchema(Files.readString(Path.of(args[0])))
                .validate(Files.readString(Path.of(args[1])), InputFormat.JSON)
                .forEach(System.out::println);
    }
}
