package fdg.calls.word;

import fdg.calls.look.Change;
import fdg.calls.look.MockCall;
import fdg.calls.look.Names;
import fdg.calls.look.Node;
import fdg.calls.look.Node.Kind;
import fdg.calls.look.Secrets;
import fdg.calls.look.Sight;
import fdg.calls.word.Outliner.Detail;
import fdg.calls.word.Row.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Chooses what to show of a call, so that it fits a small screen. */
public final class Question {
    private static final int INPUT_WIDTH = 110;
    private static final int RESULT_WIDTH = 260;
    /** All changes together. */
    private static final int CHANGES_WIDTH = 330;

    private static final int MOST_READ = 5;
    private static final int MOST_MOCKS = 4;
    private static final int MOST_CHANGES = 5;

    private final Sight sight;
    private final Secrets secrets;
    private final List<Row> rows = new ArrayList<>();

    public Question(Sight sight, Secrets secrets) {
        this.sight = sight;
        this.secrets = secrets;
        for (int at = 0; at < sight.arguments.size(); at++) {
            Node argument = sight.arguments.get(at);
            Row row = input(Role.GIVEN, sight.signature.parameterName(at), argument);
            rows.add(withNumberClass(row, argument, sight.signature.parameterTypes.get(at)));
        }
        addAtMost(MOST_READ, fieldsRead());
        List<Row> mockRows = new ArrayList<>();
        sight.mockCalls.forEach((call, path) -> mockRows.add(mockRow(call, path)));
        addAtMost(MOST_MOCKS, mockRows);
        if (sight.thrown != null) {
            rows.add(exception());
        } else if (sight.result != null) {
            rows.add(withNumberClass(result(), sight.result, sight.signature.resultType));
        }
        Changes changes = new Changes(secrets);
        int width = Math.min(RESULT_WIDTH, CHANGES_WIDTH / Math.max(1, Math.min(MOST_CHANGES, sight.changes.size())));
        List<Row> changeRows = new ArrayList<>();
        for (Change change : sight.changes) {
            changeRows.add(changes.row(change, width));
        }
        addAtMost(MOST_CHANGES, changeRows);
    }

    public List<Row> rows() {
        return rows;
    }

    /** Whether the call may have done something that a glance does not show. */
    public boolean isAbridged() {
        return sight.isPartial
                || rows.stream()
                        .filter(row -> row.role.compareTo(Role.RETURNED) >= 0)
                        .anyMatch(row -> row.shortText.contains("…") || row.shortText.contains("‹"));
    }

    /** The last row stands for those that there is no room for. */
    private void addAtMost(int most, List<Row> wanted) {
        if (wanted.size() <= most) {
            rows.addAll(wanted);
            return;
        }
        rows.addAll(wanted.subList(0, most - 1));
        List<Row> rest = wanted.subList(most - 1, wanted.size());
        String separator = rest.get(0).role == Role.READ ? " = " : ": ";
        String full =
                rest.stream().map(row -> row.name + separator + row.shortText).collect(Collectors.joining("\n"));
        rows.add(new Row(rest.get(0).role, "", "… " + rest.size() + " more", Outline.shorten(full, 6000)));
    }

    /** Where any number could stand, 42 as a Long is not 42 as an Integer. */
    private static Row withNumberClass(Row row, Node value, String declared) {
        boolean isOpen = declared.matches("Ljava/(lang/(Object|Number|Comparable)|io/Serializable);");
        boolean isUnusual = value.kind == Kind.ATOM
                && value.type != null
                && Number.class.isAssignableFrom(value.type)
                && value.type != Integer.class
                && value.type != Double.class;
        return isOpen && isUnusual
                ? new Row(row.role, row.name, "(" + Names.of(value.type) + ") " + row.shortText, "")
                : row;
    }

    private Row input(Role role, String name, Node node) {
        String text = Outliner.outline(node, Detail.READ, secrets).fit(INPUT_WIDTH);
        return new Row(
                role, name, text, Outliner.outline(node, Detail.ALL, secrets).full());
    }

    private List<Row> fieldsRead() {
        List<Row> read = new ArrayList<>();
        if (sight.receiver != null && sight.receiver.kind != Kind.OBJECT) {
            read.add(input(Role.READ, "this", sight.receiver));
        }
        for (Node holder : new Node[] {sight.receiver, sight.statics}) {
            for (int at = 0; holder != null && at < holder.names.size(); at++) {
                Node field = holder.parts.get(at);
                if (holder.read.contains(holder.names.get(at)) && !isOnlyCalled(field)) {
                    read.add(input(Role.READ, Names.path(holder, at), field));
                }
            }
        }
        return read;
    }

    /** A mock has rows of its own, and a service without fields has nothing to show. */
    private static boolean isOnlyCalled(Node field) {
        return field.kind == Kind.OPAQUE && field.text.startsWith("mock ")
                || field.kind == Kind.OBJECT && field.isOpen && field.parts.isEmpty();
    }

    private Row mockRow(MockCall call, String path) {
        String arguments = call.arguments.stream()
                .map(node -> Outliner.outline(node, Detail.ALL, secrets).fit(INPUT_WIDTH / call.arguments.size()))
                .collect(Collectors.joining(", "));
        String name =
                secrets.mask(path.replaceFirst("^this\\.", "")) + "." + call.signature.name + "(" + arguments + ")";
        if (call.result == null) {
            return new Row(Role.MOCK, name, call.threw ? "threw" : "done", "");
        }
        return input(Role.MOCK, name, call.result);
    }

    private Row result() {
        Node result = sight.result;
        Outline outline = Outliner.outline(result, Detail.NEW, secrets);
        String full = Outliner.outline(result, Detail.ALL, secrets).full();
        boolean isReceiver = result.earlier != null && result.earlier == sight.receiver;
        return new Row(Role.RETURNED, "", isReceiver ? "this" : outline.fit(RESULT_WIDTH), full);
    }

    private Row exception() {
        Node thrown = sight.thrown;
        Outline whole = Outliner.outline(thrown, Detail.NEW, secrets);
        int message = thrown.names.indexOf("detailMessage");
        String name = Names.of(thrown.type);
        boolean hasOwnFields = thrown.names.size() > 1;
        if (message < 0 || thrown.parts.get(message).type == null) {
            return new Row(
                    Role.THREW, "", hasOwnFields ? whole.fit(RESULT_WIDTH) : name, hasOwnFields ? whole.full() : "");
        }
        String text = name + ": " + Outliner.leaf(thrown.parts.get(message), secrets);
        return new Row(
                Role.THREW,
                "",
                Outline.shorten(text, RESULT_WIDTH),
                hasOwnFields ? whole.full() : Outline.shorten(text, 6000));
    }
}
