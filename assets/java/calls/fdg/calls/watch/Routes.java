package fdg.calls.watch;

import fdg.Wire;
import fdg.calls.Message;
import java.util.ArrayList;
import java.util.List;

/** Numbers the ways that calls take through each method. */
final class Routes {
    /** Past this many routes through a method, only its own lines tell them apart. */
    private static final int FINE_ROUTES = 24;
    /** Past this many, only their endings do. */
    private static final int MOST_ROUTES = 512;

    enum Ending {
        RETURNED,
        THREW,
        UNFINISHED
    }

    static final class Route {
        int number;
        int method;
        long ownLines;
        long innerLines;
        Ending ending;
        long count;
        Route next;
    }

    private final Route[] byMethod;
    private final List<Route> all = new ArrayList<>();

    Routes(int methods) {
        byMethod = new Route[methods];
    }

    Route of(StackTrack.Frame frame, Ending ending) {
        Route alike = null;
        int known = 0;
        for (Route route = byMethod[frame.method]; route != null; route = route.next, known++) {
            if (route.ownLines == frame.ownLines && route.ending == ending) {
                if (route.innerLines == frame.innerLines) {
                    return route;
                }
                alike = alike == null ? route : alike;
            }
        }
        if (alike != null && known >= FINE_ROUTES) {
            return alike;
        }
        if (known >= MOST_ROUTES && frame.ownLines != -1) {
            // Its lines are then unknown, which all bits set stand for.
            frame.ownLines = -1;
            return of(frame, ending);
        }
        return add(frame, ending);
    }

    private synchronized Route add(StackTrack.Frame frame, Ending ending) {
        Route route = new Route();
        route.number = all.size();
        route.method = frame.method;
        route.ownLines = frame.ownLines;
        route.innerLines = frame.innerLines;
        route.ending = ending;
        route.next = byMethod[frame.method];
        all.add(route);
        byMethod[frame.method] = route;
        return route;
    }

    synchronized void report(Wire wire) {
        for (Route route : all) {
            wire.send(
                    Message.ROUTE.name(),
                    Integer.toString(route.method),
                    Long.toUnsignedString(route.ownLines),
                    route.ending.name(),
                    Long.toString(route.count));
        }
    }
}
