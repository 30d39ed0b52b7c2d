package fdg.calls;

import fdg.Wire;
import fdg.calls.watch.Recording;
import fdg.calls.watch.Wanted;

/** Runs a failing test as often as fdg asks, and reports on the calls that it makes in the program. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        Wire wire = Wire.open();
        while (true) {
            String[] message = wire.read();
            switch (Message.valueOf(message[0])) {
                case RECORD:
                    new WatchedTest(wire, message[1], () -> new Recording(wire, new Wanted(message)))
                            .run(Long.parseLong(message[2]));
                    break;
                case QUIT:
                    System.exit(0);
                    break;
                default:
                    throw new IllegalArgumentException("fdg does not send " + message[0]);
            }
        }
    }
}
