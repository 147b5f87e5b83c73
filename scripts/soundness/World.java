import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntUnaryOperator;

/** What the generated methods call. It records each effect, and prints the methods whose two versions differ. */
public abstract class World {
    final StringBuilder trace = new StringBuilder();
    int[] array, other;
    Object o;
    Noisy peer;
    int a0;

    class Noisy implements AutoCloseable {
        int count;

        Noisy(int count) { this.count = count; log("new " + count); }
        @Override public String toString() { log("toString"); return "n" + count++; }
        @Override public void close() { log("close"); if (count == 7) throw new IllegalStateException("close"); }
    }

    static final boolean ON = true, OPEN = Boolean.parseBoolean("true");
    static final int LATE = Integer.parseInt("1");
    Runnable kept;

    static class Pack<T> {
        final String made;

        @SafeVarargs Pack(T... none) { made = none.getClass().getName(); }
    }

    String shape(Runnable function) { return "runs"; }
    String shape(java.util.concurrent.Callable<?> function) { return "calls"; }
    String width(java.util.function.IntSupplier function) { return "int"; }
    String width(java.util.function.LongSupplier function) { return "long"; }
    @SafeVarargs final <T> T made(T... none) { log(none.getClass().getName()); return (T) (Integer) 1; }
    void keep(Runnable function) { log(function == kept); kept = function; }

    /** Changes the fields of the generated class, and returns them. */
    abstract String touch(int by);

    void log(String text) { trace.append(text).append(peer != null && Thread.holdsLock(peer) ? '!' : ';'); }
    void log(int value) { log("I" + value); }
    void log(long value) { log("J" + value); }
    void log(double value) { log("D" + value); }
    void log(boolean value) { log("Z" + value); }
    void log(Object value) { log("O" + value); }
    void log(int first, long second) { log(first + "," + second); }
    int both(int first, int second) { log(first, second); return first ^ second; }
    short small() { log(touch(1)); return 3; }
    long wide(int value) { log(value); return (long) value << 33; }
    String name(int value) { log(value); return value % 3 == 0 ? null : "x"; }
    Integer boxed(int value) { log(value); return value == 1 ? null : value; }
    boolean check(int value) { return (step(value) & 1) == 0; }
    int apply(IntUnaryOperator function, int value) { return function.applyAsInt(function.applyAsInt(value)); }

    int step(int value) {
        log(touch(value));
        other[1]++;
        if (value % 11 == 7) throw new IllegalArgumentException("step " + value);
        return value + trace.length() % 3;
    }

    static String run(Method method, int seed) throws Exception {
        Random random = new Random(seed * 0x9E3779B97F4A7C15L);
        int[] numbers = {0, 0, 1, 1, 2, 3, 7, -1, 200, Integer.MAX_VALUE, Integer.MIN_VALUE};
        int[] n = random.ints(12, 0, numbers.length).map(at -> numbers[at]).toArray();
        World world = (World) method.getDeclaringClass().getConstructor().newInstance();
        world.touch(n[0]);
        world.other = new int[] {n[1], n[2], 1, 2};
        world.array = seed % 2 == 0 ? world.other : seed % 9 == 0 ? null : new int[] {n[3], 5, seed};
        world.peer = seed % 7 == 6 ? null : world.new Noisy(n[4]);
        world.o = new Object[] {n[5], n[5], "", "x", null}[seed % 5];
        String text = new String[] {"x", "", new String("x"), "x1", null}[random.nextInt(5)];
        Integer box = random.nextInt(5) == 0 ? null : n[6];
        String outcome;
        try {
            outcome = "" + method.invoke(world, n[7], n[8], n[9] * 3L, random.nextBoolean(), text, box, n[10] / 7.0);
        } catch (InvocationTargetException thrown) {
            // The JVM's own messages name variables.
            Throwable cause = thrown.getCause();
            outcome = cause.getClass() + (cause instanceof NullPointerException ? "" : cause.getMessage()) + cause.getSuppressed().length;
        }
        return outcome + world.trace + world.touch(0) + Arrays.toString(world.array) + Arrays.toString(world.other)
                + (world.peer == null ? 0 : world.peer.count);
    }

    public static void main(String[] arguments) throws Exception {
        for (int at = 0; at < Integer.parseInt(arguments[0]); at++) {
            for (Method before : Class.forName("Old" + at).getDeclaredMethods()) {
                if (!before.getName().matches("m\\d+")) continue;
                Method after = Class.forName("New" + at).getDeclaredMethod(before.getName(), before.getParameterTypes());
                for (int seed = 0; seed < Integer.parseInt(arguments[1]); seed++) {
                    if (!run(before, seed).equals(run(after, seed))) {
                        System.out.println(before.getName());
                        break;
                    }
                }
            }
        }
    }
}
