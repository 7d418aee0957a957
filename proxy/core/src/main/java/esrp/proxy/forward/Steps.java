package esrp.proxy.forward;

import esrp.proxy.call.Marker;
import esrp.proxy.classify.Classifier;
import esrp.proxy.classify.Directory;
import esrp.proxy.config.Config;
import esrp.proxy.dialog.Dialogs;
import esrp.proxy.dialog.Openings;
import esrp.proxy.locate.Attachments;
import esrp.proxy.locate.Links;
import esrp.proxy.locate.Locator;
import esrp.proxy.map.Mappings;
import esrp.proxy.select.Policy;
import esrp.proxy.time.Timers;
import esrp.proxy.transaction.Transactions;
import esrp.proxy.wire.LaneContext;
import org.jspecify.annotations.Nullable;

/** One lane's parts for routing a call, under one configuration. A call keeps those that it started with. */
public record Steps(
        Config config,
        Transactions transactions,
        Classifier classifier,
        Attachments attachments,
        Locator locator,
        Mappings mappings,
        Policy policy,
        Directory directory,
        Marker marker,
        InitialRequest writer,
        Openings openings,
        Dialogs dialogs,
        @Nullable Links links,
        Reports reports) {
    LaneContext lane() {
        return transactions.lane();
    }

    Timers timers() {
        return transactions.lane().timers();
    }
}
