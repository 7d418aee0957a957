package esrp.proxy.admin;

import esrp.proxy.history.History;
import esrp.proxy.time.Clock;
import esrp.proxy.trace.Traces;

/** The routes of docs/history.md. */
public final class HistoryApi implements ApiPart {
    private final CallsApi calls;
    private final TracesApi traces;
    private final RingBackApi ringBack;
    private final ReportsApi reports;
    private final Pacer pacer;

    public HistoryApi(History history, Traces traces, Clock clock) {
        this.pacer = new Pacer(history::isBusy);
        this.calls = new CallsApi(history, clock);
        this.traces = new TracesApi(calls, traces);
        this.ringBack = new RingBackApi(history, clock);
        this.reports = new ReportsApi(history, clock);
    }

    @Override
    public void addTo(Api api) {
        String[] search = {"q", "since", "until", "zone", "psap", "outcome", "routed", "limit", "cursor"};
        api.get("/api/calls", Permission.READ, pacer.paced(calls::list), search)
                .get("/api/calls/{id}", Permission.READ, pacer.paced(calls::show))
                .get("/api/calls/{id}/messages", Permission.READ, pacer.paced(traces::messages))
                .get("/api/calls/{id}/pcap", Permission.READ, pacer.paced(traces::pcap))
                .get("/api/ring-back", Permission.READ, pacer.paced(ringBack::list), "since", "zone", "psap", "limit")
                .on("POST", "/api/ring-back/{id}", Permission.OPERATE, ringBack::mark, "note")
                .on("DELETE", "/api/ring-back/{id}", Permission.OPERATE, ringBack::mark, "note")
                .get(
                        "/api/reports/psaps",
                        Permission.READ,
                        pacer.paced(reports::psaps),
                        "since",
                        "until",
                        "zone",
                        "psap",
                        "format")
                .get(
                        "/api/reports/callers",
                        Permission.READ,
                        pacer.paced(reports::callers),
                        "since",
                        "zone",
                        "psap",
                        "limit");
    }
}
