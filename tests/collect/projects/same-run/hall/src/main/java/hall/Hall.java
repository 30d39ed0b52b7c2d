package hall;

public class Hall {
    public static int booked;

    public static void book(int guests) {
        booked += guests;
    }

    public static int chairs(int guests) {
        return guests / 4 * 4; // rounds down
    }

    public static int checked(int guests) {
        int chairs = chairs(guests);
        assert chairs >= guests : chairs + " chairs";
        return chairs;
    }

    public static int rows(int left) {
        return left == 0 ? 1 : 1 + rows(left - 1);
    }

    public static void hoard(java.util.List<long[]> store) {
        while (true) {
            store.add(new long[chairs(1000)]); // hoards
        }
    }
}
