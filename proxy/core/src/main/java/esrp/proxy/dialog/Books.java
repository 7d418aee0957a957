package esrp.proxy.dialog;

import esrp.proxy.call.Journal;
import esrp.proxy.call.Watcher;
import esrp.proxy.classify.Transfers;
import esrp.proxy.select.Farm;

/** Everything beyond a lane that hears of its dialogs. */
public record Books(Farm farm, Transfers transfers, Journal journal, Watcher watcher, DialogMeters meters) {}
