package fdg.nearby;

import fdg.Wire;
import fdg.nearby.classfile.ClassFile;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Serves fdg's requests, as src/collect/nearby/searcher.rs makes them. The replies to each end with "done". */
public final class Main {
    /** A variant that draws random values must give one answer this many times. */
    private static final int CHANCE_REPEATS = 24;

    private static final int LONGEST_FILE = 4000;

    private final Wire wire;
    private final Suspects suspects = new Suspects();
    private final Dictionary dictionary = new Dictionary();
    private final Loader loader = new Loader(new Rewriter(suspects, dictionary));
    private final Replayer replayer = new Replayer(loader, suspects);
    private final Seeds seeds = new Seeds(loader, replayer, suspects, dictionary);
    private Search search;

    private Main(Wire wire) {
        this.wire = wire;
    }

    public static void main(String[] arguments) throws IOException {
        Wire wire = Wire.open();
        // Thousands of variants may each print.
        System.setOut(new PrintStream(new OutputStream() {
            @Override
            public void write(int ignored) {}
        }));
        Main main = new Main(wire);
        while (true) {
            String[] request = wire.read();
            main.serve(request[0], Arrays.asList(request).subList(1, request.length));
            wire.send("done");
        }
    }

    private void serve(String request, List<String> fields) throws IOException {
        switch (request) {
            case "start":
                search = new Search(replayer, suspects, dictionary, Long.parseUnsignedLong(fields.get(0)));
                for (int at = 1; at < fields.size(); at += 2) {
                    loader.add(new File(fields.get(at + 1)), Origin.valueOf(fields.get(at)));
                }
                break;
            case "suspects":
                for (int at = 0; at < fields.size(); at += 2) {
                    BitSet lines = new BitSet();
                    Arrays.stream(fields.get(at + 1).split(","))
                            .mapToInt(Integer::parseInt)
                            .forEach(lines::set);
                    suspects.add(fields.get(at), lines);
                }
                break;
            case "weigh":
                for (int at = 0; at < fields.size(); at += 2) {
                    suspects.weigh(Integer.parseInt(fields.get(at)), Double.parseDouble(fields.get(at + 1)));
                }
                break;
            case "borrow":
                for (String className : fields) {
                    borrow(loader.codeOf(className));
                }
                break;
            case "record":
                record(new FailingTest(fields.get(0), fields.get(1)));
                break;
            case "deepen":
                seeds.deeper().forEach(search::add);
                break;
            case "follow":
                Search.surviving(() -> follow(search.numbered(Integer.parseInt(fields.get(0)))));
                break;
            case "search":
                search.run(Integer.parseInt(fields.get(0)), Long.parseLong(fields.get(1)));
                search.best().forEach(this::report);
                break;
            case "write":
                fields.forEach(number -> Search.surviving(() -> write(search.numbered(Integer.parseInt(number)))));
                break;
            default:
                throw new IllegalArgumentException("unknown request " + request);
        }
    }

    private void borrow(byte[] code) {
        if (code != null) {
            new ClassFile(code).methods.forEach(dictionary::borrowFrom);
        }
    }

    private void record(FailingTest test) {
        try {
            seeds.from(test).forEach(search::add);
        } catch (Seeds.Unusable unusable) {
            wire.send("unusable", unusable.getMessage());
        } catch (RuntimeException | LinkageError | StackOverflowError | OutOfMemoryError unforeseen) {
            unforeseen.printStackTrace();
            wire.send("unusable", "recording it failed with " + unforeseen);
        }
    }

    private void follow(Find incorrect) {
        search.follow(incorrect);
        seeds.beneath(incorrect.variant, incorrect.seed).forEach(search::add);
    }

    private void report(Find find) {
        wire.send(
                "find",
                Integer.toString(find.number),
                Long.toString(Math.round(find.effort)),
                find.observation(),
                Wire.ranges(find.run.lines.stream().toArray()));
    }

    private void write(Find chosen) {
        Find find = search.polished(chosen);
        Run run = stableRun(find);
        TestFile file = run == null ? null : new TestFile(find.variant, run, find.seed);
        if (file == null || file.text.length() > LONGEST_FILE) {
            search.discard(find);
            return;
        }
        wire.send(
                "test",
                Integer.toString(find.number),
                file.name,
                find.seed.source.test.method,
                find.difference.words(),
                file.text);
    }

    /** Null unless it gives the same answer again, whatever the clock says. */
    private Run stableRun(Find find) {
        Run run = null;
        for (int repeat = 0; repeat < (run != null && run.usedChance ? CHANCE_REPEATS : 2); repeat++) {
            run = replayer.replay(find.variant, find.seed.allowance(), repeat == 0, null);
            if (!run.finished(find.variant)
                    || !run.answer.equals(find.run.answer)
                    || !run.message.equals(find.run.message)) {
                return null;
            }
        }
        return run;
    }
}
