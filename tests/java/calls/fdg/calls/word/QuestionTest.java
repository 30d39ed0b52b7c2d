package fdg.calls.word;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import fdg.calls.look.Secrets;
import fdg.calls.look.Sight;
import fdg.calls.look.Signature;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class QuestionTest {
    static final class Box {
        int count;
        String label;
        Box next;
        final List<Object> items = new ArrayList<>();

        @Override
        public String toString() {
            throw new AssertionError("looking must run none of the program's code");
        }
    }

    private final Secrets secrets = new Secrets();

    /** A call of {@code Object run(Object parameter)} that has begun. */
    private Sight begin(Object receiver, String parameter, Object argument) {
        String descriptor = "(Ljava/lang/Object;)Ljava/lang/Object;";
        Signature signature =
                new Signature(Box.class.getName(), "run", descriptor, false, Collections.singletonList(parameter));
        return new Sight(signature, receiver, Collections.singletonList(argument), secrets);
    }

    private List<String> end(Sight sight, Object result) {
        sight.end(result, null);
        return new Question(sight, secrets)
                .rows().stream()
                        .map(row -> (row.role.word() + " " + row.name).trim() + " " + row.shortText)
                        .collect(Collectors.toList());
    }

    @Test
    void showsTheFieldsThatWereReadAndWhatChanged() {
        Box box = new Box();
        box.label = "unread";
        Sight sight = begin(box, "item", "a\tb");
        sight.noteRead(box, "count");
        box.count++;
        assertEquals(
                Arrays.asList("given item \"a\\tb\"", "read this.count 0", "returned this", "changed this.count 0 → 1"),
                end(sight, box));
    }

    @Test
    void whatEachJvmShufflesIsSortedAndAnyOtherOrderIsKept() {
        Map<DayOfWeek, Integer> hours = new HashMap<>();
        Arrays.stream(DayOfWeek.values()).limit(5).forEach(day -> hours.put(day, day.getValue()));
        assertEquals(
                Arrays.asList(
                        "given hours {FRIDAY=5, MONDAY=1, THURSDAY=4, TUESDAY=2, WEDNESDAY=3}",
                        "returned [FRIDAY, MONDAY, THURSDAY, TUESDAY, WEDNESDAY]"),
                end(begin(null, "hours", hours), new HashSet<>(hours.keySet())));
        assertEquals(
                "returned [SUNDAY, MONDAY]",
                end(begin(null, "n", 1), new LinkedHashSet<>(Arrays.asList(DayOfWeek.SUNDAY, DayOfWeek.MONDAY)))
                        .get(1));
    }

    @Test
    void aCycleEndsAndAnInputGoesByItsName() {
        Box box = new Box();
        box.next = box;
        List<String> rows = end(begin(null, "box", box), Collections.singletonList(box));
        assertEquals(
                Arrays.asList("given box Box{count=0, label=null, next=Box{…}, items=[]}", "returned [box]"), rows);
    }

    @Test
    void ofALongValueOnlyWhatChangedIsShown() {
        int[] numbers = new int[1000];
        Arrays.fill(numbers, 7);
        StringBuilder text = new StringBuilder(new String(new char[500]).replace('\0', 'x'));
        Sight sight = begin(null, "both", new Object[] {numbers, text});
        numbers[500] = 8;
        text.append("end");
        List<String> rows = end(sight, null);
        assertTrue(rows.get(0).length() < 130, rows.get(0));
        assertEquals(
                Arrays.asList("changed both[0][500] [7] → [8]", "changed both[1] appended \"end\""),
                rows.subList(2, 4));
    }

    @Test
    void aSecretIsMaskedByItsNameAndThenByItsValue() {
        Map<String, Object> settings = new LinkedHashMap<>();
        settings.put("url", "db://ann:opensesame@host");
        settings.put("db.password", "opensesame");
        String rows = end(begin(null, "settings", settings), "opensesame".toCharArray())
                .toString();
        assertFalse(rows.contains("opensesame"), rows);
        assertTrue(rows.contains("db://ann:‹secret›@host"), rows);
        assertEquals(
                "given accessToken ‹secret›",
                end(begin(null, "accessToken", "t"), null).get(0));
    }
}
