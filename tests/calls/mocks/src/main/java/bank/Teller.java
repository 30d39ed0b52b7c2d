package bank;

public class Teller {
    public interface Rates {
        int of(String currency);
    }

    public static class Ledger {
        int entries = 3;

        public int next() {
            return ++entries;
        }
    }

    private final Rates rates;

    public Teller(Rates rates) {
        this.rates = rates;
    }

    public int convert(int cents, String currency) {
        return cents + rates.of(currency);
    }

    public static int book(Ledger ledger) {
        return ledger.next();
    }
}
