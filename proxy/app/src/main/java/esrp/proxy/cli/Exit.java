package esrp.proxy.cli;

/** The program's exit statuses. The launcher adds 4, for an unfit Java or a failed build. */
final class Exit {
    static final int OK = 0;
    static final int FAILED = 1;
    static final int USAGE = 2;
    static final int BAD_CONFIGURATION = 3;

    private Exit() {}
}
