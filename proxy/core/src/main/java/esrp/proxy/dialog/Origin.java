package esrp.proxy.dialog;

import org.jspecify.annotations.Nullable;

/** What an initial INVITE says of its caller, kept for the dialogs that it may start. */
public final class Origin {
    final String sipCallId;
    final Party caller;
    final long callerTag;
    final long contactHash;
    final long sdpHash;
    final boolean isCallback;
    private @Nullable Runnable whenOver;

    Origin(String sipCallId, Party caller, long callerTag, long contactHash, long sdpHash, boolean isCallback) {
        this.sipCallId = sipCallId;
        this.caller = caller;
        this.callerTag = callerTag;
        this.contactHash = contactHash;
        this.sdpHash = sdpHash;
        this.isCallback = isCallback;
    }

    /** Sets what to do when the call's dialog ends. If it has several, that happens for each. */
    public void whenOver(Runnable action) {
        whenOver = action;
    }

    void over() {
        if (whenOver != null) whenOver.run();
    }
}
