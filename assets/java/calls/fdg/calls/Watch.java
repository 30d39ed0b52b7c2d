package fdg.calls;

/** What follows one run of one test. */
public interface Watch {
    /** Anything that an earlier watch has sent is void from here on. */
    void start();

    /** The test has ended, or its time has. The failure is null unless it failed. */
    void stop(Throwable failure);

    void report();
}
