package fdg.calls.look;

/** Thrown by the first probe of any of the program's code that looking at a value would run. */
public final class Refusal extends Error {
    private static final long serialVersionUID = 1L;

    public Refusal() {
        super(null, null, false, false);
    }
}
