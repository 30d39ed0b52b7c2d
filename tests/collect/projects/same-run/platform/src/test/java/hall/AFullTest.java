package hall;

class AFullTest extends Stalls {
    @Override
    int guests() {
        Hall.book(20);
        return 12;
    }
}
