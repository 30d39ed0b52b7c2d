package fdg.launch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import fdg.Listener;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RerunTest implements Listener {
    private final List<String> heard = new ArrayList<>();

    @Override
    public void begin(String id, String name) {
        heard.add(name);
    }

    @Override
    public void end(Throwable failure) {
        heard.add("end");
    }

    @Override
    public void problem(String where, Throwable cause) {
        heard.add("problem");
    }

    @Test
    void onlyTheWantedOneOfSeveralWithAnIdHasItsNameAndNoneComesAfterIt() {
        List<Step> steps = new ArrayList<>();
        for (String id : new String[] {"a[P@1f](T)", "b(T)", "a[P@2e](T)"}) {
            steps.add(new Step(id, "T", Request.NONE));
        }
        Rerun rerun = new Rerun("T::a", steps, true, this);
        rerun.begin("a[P@77](T)", "T::a", "");
        rerun.skip();
        for (String id : new String[] {"a[P@88](T)", "a[P@99](T)"}) {
            rerun.begin(id, "T::other", "");
            rerun.end(null);
        }
        assertEquals("[T::a (another), end, T::a, end]", heard.toString());
    }

    @Test
    void anIdKeepsWhatATestChose() {
        assertEquals(
                Step.steady("a[T$$Lambda$14/0x0000000800c03000@1b 10:15:30.123](T)"),
                Step.steady("a[T$$Lambda$27/0x0000000800c09440@7f 10:16:02.9](T)"));
        assertNotEquals(Step.steady("a[12](T)"), Step.steady("a[13](T)"));
        assertNotEquals(Step.steady("a[ann@example](T)"), Step.steady("a[ann@other](T)"));
    }

    @Test
    void aRequestKeepsAnyText() {
        Request request = Request.NONE.with(Request.SUITE, "<a>\n\t\\</a>").with(Request.PARAMETER, "k=a=b");
        assertEquals(
                "[<a>\n\t\\</a>]", new Request(request.text).all(Request.SUITE).toString());
        assertEquals("{k=a=b}", request.parameters().toString());
    }
}
