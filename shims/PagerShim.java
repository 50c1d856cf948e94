import java.io.*;
import java.lang.management.ManagementFactory;
import java.lang.reflect.*;
import java.nio.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;

/**
 * Serves a pager in Java over the protocol of docs/protocol.md. Each run loads the pager's classes afresh.
 * Arguments: the folder of those classes, the pager's class, and name=value for each parameter.
 */
public final class PagerShim {
    static final int START = 0, ADMIT = 1, EVICT = 2, RELEASE = 3, HIT = 4, TICK = 5, END = 6, BITS = 7, TIME = 8;
    static final int HELLO = 0, RETURN = 1, REFERENCED = 2, DIRTY = 3, CLEAR = 4, WRITE_BACK = 5, GIVE_BACK = 6, SAY = 7,
        RANDOM = 8, FAIL = 9;
    static final int FULL_BYTES = 49152, TEXT_BYTES = 1024, WATCH_MS = 25, IDLE_FACTOR = 20;
    static final List<String> METHODS = List.of("init", "admit", "evict", "release", "hit", "tick");
    static final Map<String, Double> PARAMS = new HashMap<>();
    static int nextUse, now;

    private static final Map<String, byte[]> CLASSES = new HashMap<>();
    private static final ByteBuffer REPLY = ByteBuffer.allocate(FULL_BYTES + 2 * TEXT_BYTES).order(ByteOrder.nativeOrder());
    private static InputStream requests;
    private static OutputStream replies;
    private static String className;
    private static Pager pager;
    private static byte[] bits;
    private static int victim;
    private static volatile long limitMs = 10_000;
    /** Counts calls, and is odd while the pager's own code runs. */
    private static volatile long turn;

    public static void main(String[] words) throws Exception {
        requests = new BufferedInputStream(new FileInputStream("/dev/fd/3"), 1 << 16);
        replies = new FileOutputStream("/dev/fd/4");
        className = words[1];
        for (int at = 2; at < words.length; at++) PARAMS.put(words[at].split("=")[0], Double.valueOf(words[at].split("=")[1]));
        for (File file : new File(words[0]).listFiles()) CLASSES.put(file.getName(), Files.readAllBytes(file.toPath()));
        Thread main = Thread.currentThread();
        Thread watcher = new Thread(() -> watch(main));
        watcher.setDaemon(true);
        watcher.start();

        REPLY.putInt(0);
        send(HELLO, definedMethods(), null);
        for (;;) {
            flush();
            IntBuffer records = receive();
            try {
                while (records.hasRemaining()) serve(records.get(), records.get(), records.get());
            } catch (Throwable thrown) {
                pager = null;
                turn += turn % 2;
                boolean wraps = thrown instanceof InvocationTargetException || thrown instanceof ExceptionInInitializerError;
                Throwable cause = wraps ? thrown.getCause() : thrown;
                fail(0, "threw " + cause.toString().replace('\n', ' '), cause.getStackTrace());
            }
        }
    }

    private static void serve(int op, int a, int b) throws Exception {
        if (op == BITS) bits[a] = (byte) b;
        if (op == TIME) nextUse = a;
        if (op == TIME) now = b;
        if (op > END) return;
        int result = 0;
        turn++;
        if (op == START) {
            bits = new byte[a];
            limitMs = b;
            Constructor<?> constructor = load().getDeclaredConstructor();
            constructor.setAccessible(true);
            pager = (Pager) constructor.newInstance();
            pager.init(a);
        }
        if (op == ADMIT && a < 0 && victim >= 0 && victim < bits.length) bits[a = victim] = 0;
        if (op == ADMIT && a >= 0) pager.admit(a, b);
        if (op == EVICT) result = victim = pager.evict(a);
        if (op == RELEASE) pager.release(a);
        if (op == HIT) pager.hit(a);
        if (op == TICK) pager.tick();
        turn++;
        send(RETURN, result, null);
    }

    private static Class<?> load() throws ClassNotFoundException {
        return new ClassLoader("pager", PagerShim.class.getClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                byte[] code = CLASSES.get(name.concat(".class"));
                if (code == null) throw new ClassNotFoundException(name);
                return defineClass(name, code, 0, code.length);
            }
        }.loadClass(className);
    }

    private static int definedMethods() throws ClassNotFoundException {
        int defined = 0;
        Class<?> own = load();
        for (Method method : Pager.class.getDeclaredMethods()) {
            try {
                boolean overridden = own.getMethod(method.getName(), method.getParameterTypes()).getDeclaringClass() != Pager.class;
                if (overridden && METHODS.contains(method.getName())) defined |= 1 << METHODS.indexOf(method.getName());
            } catch (NoSuchMethodException notPublic) {
                // It is one that the pager calls.
            }
        }
        return defined;
    }

    /** Logs a call on a frame, keeps these of its bits, and returns them as they were. */
    static int note(int op, int frame, int keep) {
        if (frame < 0 || frame >= bits.length)
            throw new IndexOutOfBoundsException("there is no frame " + frame + "; frames run from 0 to " + (bits.length - 1));
        int before = bits[frame];
        bits[frame] &= keep;
        send(op, frame, null);
        return before;
    }

    static double random() {
        send(RANDOM, 0, null);
        flush();
        return Integer.toUnsignedLong(receive().get()) / 4294967296.0;
    }

    static synchronized void send(int op, int a, String text) {
        if (REPLY.position() >= FULL_BYTES) flush();
        byte[] data = text == null ? null : text.getBytes(StandardCharsets.UTF_8);
        int length = data == null ? 0 : Math.min(data.length, TEXT_BYTES);
        REPLY.putInt(op).putInt(a).putInt(length);
        if (length > 0) REPLY.put(data, 0, length).put(new byte[-length & 3]);
    }

    private static synchronized void flush() {
        try {
            replies.write(REPLY.putInt(0, REPLY.position() / 4 - 1).array(), 0, REPLY.position());
            REPLY.position(4);
        } catch (IOException gone) {
            Runtime.getRuntime().halt(0);
        }
    }

    private static IntBuffer receive() {
        return words(words(1).get());
    }

    private static IntBuffer words(int count) {
        byte[] bytes = new byte[4 * count];
        try {
            if (requests.readNBytes(bytes, 0, bytes.length) < bytes.length) throw new EOFException();
        } catch (IOException gone) {
            Runtime.getRuntime().halt(0);
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder()).asIntBuffer();
    }

    private static void fail(int endless, String what, StackTraceElement[] stack) {
        String place = "";
        for (StackTraceElement each : stack)
            if (place.isEmpty() && "pager".equals(each.getClassLoaderName())) place = each.getFileName() + ":" + each.getLineNumber();
        send(FAIL, endless, what.substring(0, Math.min(what.length(), 300)) + "\n" + place);
    }

    /** Ends the process when a call takes too long, or when pagelab has gone. */
    private static void watch(Thread main) {
        ProcessHandle parent = ProcessHandle.current().parent().orElseThrow();
        long watched = -1, busySince = 0, since = 0;
        try {
            while (ProcessHandle.current().parent().equals(Optional.of(parent))) {
                Thread.sleep(WATCH_MS);
                if (turn % 2 == 0) continue;
                long busy = ManagementFactory.getThreadMXBean().getThreadCpuTime(main.getId()) / 1_000_000;
                long now = System.nanoTime() / 1_000_000;
                if (watched != turn) {
                    watched = turn;
                    busySince = busy;
                    since = now;
                } else if (busy - busySince > limitMs || now - since > IDLE_FACTOR * limitMs) {
                    fail(1, "", main.getStackTrace());
                    flush();
                    break;
                }
            }
        } catch (InterruptedException unasked) {
            // Nothing interrupts this thread.
        }
        Runtime.getRuntime().halt(0);
    }
}
