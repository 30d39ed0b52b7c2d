package hall;

class BOddTest extends Stalls {
    @Override
    int guests() {
        return 13;
    }
}
