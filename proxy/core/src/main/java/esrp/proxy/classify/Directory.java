package esrp.proxy.classify;

import esrp.proxy.select.Farm;

/** What all lanes know that helps to classify a call. */
public record Directory(DialStrings dialStrings, RecentCallers callers, Transfers transfers, Farm farm) {}
