package fdg.nearby;

import fdg.Wire;
import fdg.agent.Rewriter;
import fdg.nearby.load.ProjectLoader;
import fdg.nearby.record.FailingTest;
import fdg.nearby.reflect.Hazard;
import fdg.nearby.reflect.Origin;
import fdg.nearby.replay.Replay;
import fdg.nearby.replay.Replayer;
import fdg.nearby.replay.SuspectLines;
import fdg.nearby.search.Finding;
import fdg.nearby.search.Search;
import fdg.nearby.search.Stability;
import fdg.nearby.seed.BorrowedLiterals;
import fdg.nearby.seed.Seeds;
import fdg.nearby.source.TestFile;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Serves each {@link ToSearcher} of fdg. A failing test passes through the packages in this order: {@code load}, {@code
 * record}, {@code seed}, {@code vary}, {@code search}, {@code source}. docs/research/nearby.md describes the stages.
 */
public final class Main {
    private static final int LONGEST_FILE = 4000;

    private final Wire wire;
    private final SuspectLines suspects = new SuspectLines();
    private final BorrowedLiterals borrowed = new BorrowedLiterals();
    private final ProjectLoader loader;
    private final Replayer replayer;
    private final Seeds seeds;
    private Search search;

    private Main(Wire wire, Rewriter rewriter) {
        this.wire = wire;
        loader = new ProjectLoader(rewriter);
        replayer = new Replayer(loader, suspects);
        seeds = new Seeds(loader, replayer, borrowed);
    }

    /** The first message is the folder of the pipes through which fdg rewrites classes. */
    public static void main(String[] arguments) throws IOException {
        Wire wire = Wire.open();
        // Thousands of variants may each print.
        System.setOut(new PrintStream(new OutputStream() {
            @Override
            public void write(int ignored) {}
        }));
        Main main = new Main(wire, new Rewriter(new File(wire.read()[0])));
        while (true) {
            String[] request = wire.read();
            main.serve(ToSearcher.valueOf(request[0]), Arrays.asList(request).subList(1, request.length));
            wire.send(FromSearcher.DONE.name());
        }
    }

    private void serve(ToSearcher request, List<String> fields) throws IOException {
        switch (request) {
            case START:
                search = new Search(replayer, suspects, borrowed, Long.parseUnsignedLong(fields.get(0)));
                for (int at = 1; at < fields.size(); at += 2) {
                    loader.add(new File(fields.get(at + 1)), Origin.valueOf(fields.get(at)));
                }
                break;
            case HAZARDS:
                for (int at = 0; at < fields.size(); at += 2) {
                    Hazard.valueOf(fields.get(at)).include(fields.get(at + 1));
                }
                break;
            case SUSPECTS:
                for (int at = 0; at < fields.size(); at += 2) {
                    BitSet lines = new BitSet();
                    Arrays.stream(fields.get(at + 1).split(","))
                            .mapToInt(Integer::parseInt)
                            .forEach(lines::set);
                    suspects.add(fields.get(at), lines);
                }
                break;
            case WEIGH:
                for (int at = 0; at < fields.size(); at += 2) {
                    suspects.weigh(Integer.parseInt(fields.get(at)), Double.parseDouble(fields.get(at + 1)));
                }
                break;
            case BORROW:
                fields.forEach(borrowed::borrow);
                break;
            case RECORD:
                record(new FailingTest(fields.get(0), fields.get(1), fields.get(2)));
                break;
            case FOLLOW:
                search.follow(search.numbered(Integer.parseInt(fields.get(0))));
                break;
            case SEARCH:
                search.run(Integer.parseInt(fields.get(0)), Long.parseLong(fields.get(1)));
                search.best().forEach(this::report);
                break;
            case WRITE:
                fields.forEach(number -> Search.surviving(() -> write(search.numbered(Integer.parseInt(number)))));
                break;
            default:
                throw new IllegalArgumentException("no way to serve " + request);
        }
    }

    private void record(FailingTest test) {
        try {
            seeds.from(test).forEach(search::add);
        } catch (Seeds.Unusable unusable) {
            wire.send(FromSearcher.UNUSABLE.name(), unusable.getMessage());
        } catch (RuntimeException | LinkageError | StackOverflowError | OutOfMemoryError unforeseen) {
            unforeseen.printStackTrace();
            wire.send(FromSearcher.UNUSABLE.name(), "recording it failed with " + unforeseen);
        }
    }

    private void report(Finding finding) {
        wire.send(
                FromSearcher.FINDING.name(),
                Integer.toString(finding.number),
                Long.toString(Math.round(finding.effort)),
                finding.observation().name(),
                Wire.ranges(finding.run.lines.stream().toArray()));
    }

    private void write(Finding chosen) {
        Finding finding = search.polished(chosen);
        Replay run = Stability.confirmedRun(replayer, finding);
        TestFile file = run == null ? null : new TestFile(finding.variant, run, finding.seed);
        if (file == null || file.text.length() > LONGEST_FILE) {
            search.discard(finding);
            return;
        }
        wire.send(
                FromSearcher.TEST.name(),
                Integer.toString(finding.number),
                file.name,
                finding.seed.source.test.method,
                finding.difference.note(),
                file.text);
    }
}
