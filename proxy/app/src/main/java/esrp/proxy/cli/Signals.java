package esrp.proxy.cli;

import java.lang.reflect.Proxy;

/** Takes over a POSIX signal. The JDK's only way to do so is {@code sun.misc.Signal}, which javac will not link quietly. */
final class Signals {
    private Signals() {}

    /** The action runs on a thread of its own. Gives false if the signal cannot be had, as under nohup. */
    static boolean on(String name, Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object ours = Proxy.newProxyInstance(
                    Signals.class.getClassLoader(), new Class<?>[] {handler}, (self, method, arguments) -> {
                        if (method.getDeclaringClass() == Object.class) return method.invoke(action, arguments);
                        action.run();
                        return null;
                    });
            Object before = signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance(name), ours);
            return before != handler.getField("SIG_IGN").get(null);
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }
}
