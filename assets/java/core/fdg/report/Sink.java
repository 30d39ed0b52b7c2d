package fdg.report;

import fdg.Message;

/** Where a report goes: the standard output, or the agent's pipe. */
public interface Sink {
    void send(Message kind, String... fields);
}
