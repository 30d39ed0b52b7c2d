package garage;

/** The pay station of a car park. */
public class Garage {
    private final Tariff tariff;

    public Garage(Tariff tariff) {
        this.tariff = tariff;
    }

    /** What a stay costs, such as $7.50. */
    public String receipt(String arrival, String departure) {
        int minutes = Stay.minutesBetween(arrival, departure);
        return Money.format(tariff.cents(minutes));
    }
}
