package rough;

public class Rough {
    public static void act(String how) throws Exception {
        while (how.equals("hang")) {
            Thread.sleep(10); // hangs
        }
        if (how.equals("exit")) {
            System.exit(0); // exits
        }
        if (how.equals("halt")) {
            Runtime.getRuntime().halt(0);
        }
        if (how.equals("meddle")) {
            System.out.print("no line end");
            System.out.close();
            System.in.read();
            Thread.currentThread().interrupt();
        }
    }

    public static class Broken {
        static final int VALUE = Integer.parseInt("x"); // initialiser throws

        public static int value() {
            return VALUE;
        }
    }
}
