/*
 * A sample with many kinds of list, for edits to land in.
 */
package shop;

import java.util.List;
import static java.util.Objects.requireNonNull;

/** Sells things. */
public class Shop<T extends Comparable<T>> implements AutoCloseable {
    private static final String NAME = "café // not a comment";
    private final int[][] shelves = {{1, 2}, {3}};
    // Counts sales.
    // Never resets.
    int sold;

    static {
        System.out.println("open");
        ;
    }

    Shop(int sold) {
        super();
        // Nothing else to do.
        this.sold = sold;
        requireNonNull(NAME);
    }

    @Override
    public void close() {
        if (sold > 0)
            report("some");
        report("done");
        ((Runnable) this::close).run();
        try {
            report("closing");
        }
        catch (RuntimeException e) {
            throw e;
        }
        ++sold;
    }

    int price(List<T> items, int day) {
        int total = 0;
        switch (day) {
            case 0:
                // Sunday.
                total += 2;
                total *= 3;
                // Falls through.
            case 1:
            default:
                total -= 1;
                break;
        }
        --total;
        outer:
        for (int i = 0; i < items.size(); i++) {
            items.forEach(item -> {
                report(item.toString());
                report("""
                    a block of text
                    """);
            });
            do {
                continue outer;
            }
            while (total < 10);
        }
        return total;
    }

    enum Size {
        SMALL,
        LARGE;
        // A comment first.
        int weight() { return ordinal(); }
        int volume;
    }

    interface Listener {
        int LIMIT = 3;
        void sold(int count);
    }
}
