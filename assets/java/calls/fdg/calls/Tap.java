package fdg.calls;

import fdg.calls.watch.Recording;
import fdg.calls.watch.Track;

/** What call probes report to. It only finds the thread's {@link Track}, as it runs at every line. */
public final class Tap {
    private static volatile Recording recording;
    private static Track latest = Track.IDLE;
    private static final ThreadLocal<Track> DIVERTED = new ThreadLocal<>();

    private Tap() {}

    /** Null stops watching. */
    public static void use(Recording next) {
        recording = next;
        latest = Track.IDLE;
    }

    /** Until it is given null, this thread's probes report to another track. */
    public static void divert(Track other) {
        DIVERTED.set(other);
        latest = Track.IDLE;
    }

    private static Track track() {
        Track track = latest;
        if (track.thread == Thread.currentThread() && track.recording == recording) {
            return track;
        }
        Recording current = recording;
        track = DIVERTED.get();
        return track != null ? track : current == null ? Track.IDLE : (latest = current.track());
    }

    public static void enter(int method) {
        track().enter(method);
    }

    public static void receiver(Object value) {
        track().receiver(value);
    }

    public static void entered() {
        track().entered();
    }

    public static void line(int line) {
        track().line(line);
    }

    public static void delegating() {
        track().delegating();
    }

    public static void constructed(Object value) {
        track().constructed(value);
    }

    public static void returned(int method) {
        track().returned(method);
    }

    public static void threw(Throwable thrown, int method) {
        track().threw(thrown, method);
    }

    public static void caught(int method) {
        track().caught(method);
    }

    public static void read(Object owner, String field) {
        track().read(owner, field);
    }

    public static void secret(Object value) {
        track().secret(value);
    }

    public static boolean switched() {
        return track().isSwitched();
    }

    public static void step(int sourceLine) {
        track().step();
    }

    public static void testThrew(Throwable thrown) {
        track().testThrew(thrown);
    }

    public static void checked() {
        track().checked();
    }

    public static void calling(Object receiver, String nameAndDescriptor) {
        track().calling(receiver, nameAndDescriptor);
    }

    public static void got() {
        track().got(null);
    }

    public static void argument(Object value) {
        track().argument(value);
    }

    public static void argument(int value) {
        Track track = track();
        if (track.wantsNumbers) {
            track.argument(value);
        } else {
            track.noteArgument(value);
        }
    }

    public static void argument(long value) {
        Track track = track();
        if (track.wantsNumbers) {
            track.argument(value);
        } else {
            track.noteArgument(Long.hashCode(value));
        }
    }

    public static void argument(float value) {
        Track track = track();
        if (track.wantsNumbers) {
            track.argument(value);
        } else {
            track.noteArgument(Float.hashCode(value));
        }
    }

    public static void argument(double value) {
        Track track = track();
        if (track.wantsNumbers) {
            track.argument(value);
        } else {
            track.noteArgument(Double.hashCode(value));
        }
    }

    public static void result(Object value) {
        track().result(value);
    }

    public static void result(int value) {
        if (track().wantsNumbers) {
            result((Object) value);
        }
    }

    public static void result(long value) {
        if (track().wantsNumbers) {
            result((Object) value);
        }
    }

    public static void result(float value) {
        if (track().wantsNumbers) {
            result((Object) value);
        }
    }

    public static void result(double value) {
        if (track().wantsNumbers) {
            result((Object) value);
        }
    }

    public static void passing(Object value) {
        track().passing(value);
    }

    public static void passing(int value) {
        if (track().wantsNumbers) {
            passing((Object) value);
        }
    }

    public static void passing(long value) {
        if (track().wantsNumbers) {
            passing((Object) value);
        }
    }

    public static void passing(float value) {
        if (track().wantsNumbers) {
            passing((Object) value);
        }
    }

    public static void passing(double value) {
        if (track().wantsNumbers) {
            passing((Object) value);
        }
    }

    public static void got(Object value) {
        track().got(value);
    }

    public static void got(int value) {
        if (track().wantsNumbers) {
            got((Object) value);
        }
    }

    public static void got(long value) {
        if (track().wantsNumbers) {
            got((Object) value);
        }
    }

    public static void got(float value) {
        if (track().wantsNumbers) {
            got((Object) value);
        }
    }

    public static void got(double value) {
        if (track().wantsNumbers) {
            got((Object) value);
        }
    }
}
