package fdg.nearby.guard;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URI;
import java.util.Locale;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GuardsTest {
    private static int setting;

    @BeforeEach
    @AfterEach
    void lift() {
        WorkBudget.start(Long.MAX_VALUE);
        SideEffectGuard.setGuarding(false);
        Nondeterminism.reset(false);
    }

    @Test
    void aRunStopsWhenItsWorkIsSpentButAnInitialiserDoesNot() {
        WorkBudget.start(1);
        WorkBudget.tick();
        WorkBudget.enterInitialiser();
        WorkBudget.tick();
        WorkBudget.leaveInitialiser();
        assertFalse(WorkBudget.stopped());
        assertThrows(WorkBudget.Stop.class, WorkBudget::tick);
    }

    @Test
    void aVariantMayReadAResourceButNotReachOutside() throws MalformedURLException {
        SideEffectGuard.outside();
        SideEffectGuard.setGuarding(true);
        SideEffectGuard.open(new File("resource").toURI().toURL());
        assertFalse(WorkBudget.stopped());
        // The guard only reads the address. Nothing is opened.
        assertThrows(
                WorkBudget.Stop.class,
                () -> SideEffectGuard.open(URI.create("http://localhost/").toURL()));
        assertTrue(WorkBudget.stopped());
    }

    @Test
    void aLeapingClockMovesOverAYearAtEachReading() {
        long year = 366L * 24 * 60 * 60 * 1000;
        Nondeterminism.reset(true);
        long first = Nondeterminism.currentTimeMillis();
        assertTrue(Nondeterminism.currentTimeMillis() - first > year);
    }

    @Test
    void staticFieldsAndDefaultsArePutBack() {
        StaticState.restore(getClass().getClassLoader());
        Locale locale = Locale.getDefault();
        String field = GuardsTest.class.getName() + ".setting";
        StaticState.writing(setting, field);
        setting = 7;
        Locale.setDefault(Locale.forLanguageTag("tlh"));
        assertTrue(StaticState.restore(getClass().getClassLoader()).contains(field));
        assertEquals(0, setting);
        assertEquals(locale, Locale.getDefault());
    }
}
