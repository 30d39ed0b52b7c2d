// Values that pass through the JDK. The marks are as in Language.java.

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntBinaryOperator;
import java.util.stream.Collectors;

class Lists {
    static int run() {
        List<Integer> list = new ArrayList<>(); // slice
        list.add(1); // slice
        list.add(2); // data
        list.add(3); // slice
        return list.get(1);
    }
}

class Iterators {
    static String run() {
        List<String> list = new ArrayList<>();
        List<String> other = new ArrayList<>(); // out
        list.add("a"); // data
        other.add("a"); // out
        return list.iterator().next();
    }
}

class Maps {
    static String run() {
        Map<String, String> map = new HashMap<>();
        map.put("a", "one"); // data
        map.put("b", "two");
        return map.get("a");
    }
}

class Builders {
    static String run() {
        StringBuilder text = new StringBuilder(); // guess
        StringBuilder other = new StringBuilder(); // out
        int number = 5; // data
        text.append(number); // guess
        other.append('x'); // out
        return text.toString(); // guess
    }
}

class Wrappers {
    static String run() {
        java.io.StringWriter text = new java.io.StringWriter(); // guess
        java.io.PrintWriter out = new java.io.PrintWriter(text); // guess
        out.print(5); // guess
        return text.toString(); // guess
    }
}

class Optionals {
    static String run() {
        String word = "a"; // data
        Optional<String> maybe = Optional.of(word);
        return maybe.get();
    }
}

class Lambdas {
    static int run() {
        int captured = 1; // data
        IntBinaryOperator add = (a, b) -> {
            return b + captured; // data
        };
        int first = 2;
        int second = 2; // data
        return add.applyAsInt(first, second);
    }
}

class Streams {
    static long run() {
        List<Long> list = new ArrayList<>();
        list.add(1000L);
        list.add(2000L); // data
        List<Long> doubled = list.stream()
                .map(number -> number * 2) // data
                .collect(Collectors.toList());
        return doubled.get(1); // guess
    }
}

class Copies {
    static int run() {
        int[] numbers = new int[3];
        numbers[1] = 7; // data
        numbers[2] = 7;
        int[] longer = Arrays.copyOf(numbers, 5);
        int[] shifted = new int[5];
        System.arraycopy(longer, 0, shifted, 1, 3);
        return shifted[2];
    }
}

class ArraysGiven {
    static String run() {
        char[] letters = new char[1]; // data
        letters[0] = 'a'; // data
        return new String(letters); // guess
    }
}

class Queues {
    static class Parcel {
        int weight;
    }

    static int run() throws InterruptedException {
        BlockingQueue<Parcel> queue = new ArrayBlockingQueue<>(1);
        int weight = 3; // data
        new Thread(() -> {
                    Parcel parcel = new Parcel(); // slice
                    parcel.weight = weight * 2; // data
                    queue.add(parcel);
                })
                .start();
        return queue.take().weight;
    }
}

class Futures {
    static int run() throws Exception {
        ExecutorService pool = Executors.newSingleThreadExecutor();
        int base = 500; // data
        java.util.concurrent.Future<Integer> sum = pool.submit(() -> {
            return base + 1; // data
        });
        pool.shutdown();
        return sum.get(); // guess
    }
}
