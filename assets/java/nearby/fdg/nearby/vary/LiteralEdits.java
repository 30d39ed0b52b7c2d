package fdg.nearby.vary;

import fdg.nearby.seed.BorrowedLiterals;
import fdg.nearby.variant.Literals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Small edits of literals. None gives null, as what a method should do with that is seldom written down. */
final class LiteralEdits {
    private static final int LARGE = 10_000;
    private static final List<Class<?>> CLASSES = Arrays.asList(
            String.class, Object.class, Integer.class, int.class, String[].class, int[].class, List.class);

    private final BorrowedLiterals borrowed;
    private final Random random;

    LiteralEdits(BorrowedLiterals borrowed, Random random) {
        this.borrowed = borrowed;
        this.random = random;
    }

    /** Of the same type. It may be the same value. */
    Object near(Object value) {
        if (value instanceof String) {
            return random.nextBoolean() ? shorter((String) value) : edited((String) value);
        } else if (value instanceof Boolean) {
            return !(Boolean) value;
        } else if (value instanceof Character) {
            String text = borrowed.text(random);
            return random.nextBoolean() && text.length() == 1 ? text.charAt(0) : (char) neighbour((Character) value);
        } else if (value instanceof Enum) {
            return pick(Arrays.asList(Literals.typeOf(value).getEnumConstants()));
        } else if (value instanceof Class) {
            Class<?> type = (Class<?>) value;
            return type.isArray() && random.nextBoolean() ? type.getComponentType() : pick(CLASSES);
        }
        return value instanceof Number ? as(value.getClass(), number((Number) value)) : value;
    }

    /** A plain value for a parameter that had none; null where the type has no literals. */
    Object plain(Class<?> type) {
        Class<?> boxed = Literals.boxed(type);
        if (type == String.class || type == CharSequence.class) {
            return "a";
        } else if (boxed == Boolean.class) {
            return random.nextBoolean();
        } else if (boxed == Character.class) {
            return 'a';
        } else if (type.isEnum() && type.getEnumConstants().length > 0) {
            return pick(Arrays.asList(type.getEnumConstants()));
        }
        return Number.class.isAssignableFrom(boxed) && Literals.isType(boxed) ? as(boxed, random.nextInt(3)) : null;
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Without a run of its characters or of its words. */
    String shorter(String text) {
        return String.join("", withoutSome(random.nextBoolean() ? characters(text) : words(text)));
    }

    /** Without one element, or a run of them. */
    <T> List<T> withoutSome(List<T> all) {
        List<T> rest = new ArrayList<>(all);
        if (!rest.isEmpty()) {
            int count = random.nextBoolean() ? 1 : 1 + random.nextInt(rest.size());
            int room = rest.size() - count;
            int start = random.nextInt(3) == 0 ? room * random.nextInt(2) : random.nextInt(room + 1);
            rest.subList(start, start + count).clear();
        }
        return rest;
    }

    private String edited(String text) {
        List<String> parts = random.nextBoolean() ? characters(text) : words(text);
        if (parts.isEmpty()) {
            return borrowed.text(random);
        }
        int at = random.nextInt(parts.size());
        String part = parts.get(at);
        int first = part.codePointAt(0);
        String rest = part.substring(Character.charCount(first));
        switch (random.nextInt(9)) {
            case 0:
            case 1:
                parts.set(at, text(neighbour(first)) + rest);
                break;
            case 2:
                parts.set(
                        at,
                        text(Character.isUpperCase(first) ? Character.toLowerCase(first) : Character.toUpperCase(first))
                                + rest);
                break;
            case 3:
                parts.add(at, part);
                break;
            case 4:
                Collections.swap(parts, at, Math.max(0, at - 1));
                break;
            case 5:
                parts.add(random.nextInt(parts.size() + 1), random.nextBoolean() ? "a" : borrowed.text(random));
                break;
            case 6:
                parts.set(at, part.matches("[0-9]{1,18}") ? nearDigits(part) : "a");
                break;
            case 7:
                parts.set(at, borrowed.text(random));
                break;
            default:
                return borrowed.text(random);
        }
        return String.join("", parts);
    }

    /** A number within a text keeps its width where it can. */
    private String nearDigits(String digits) {
        StringBuilder near = new StringBuilder(
                Long.toString(Math.abs(number(Long.valueOf(digits)).longValue())));
        while (near.length() < digits.length()) {
            near.insert(0, '0');
        }
        return near.toString();
    }

    /** A digit stays a digit, and a letter a letter. */
    private int neighbour(int letter) {
        if (letter >= '0' && letter <= '9') {
            return '0' + random.nextInt(10);
        } else if (letter < 128 && Character.isLetter(letter)) {
            return (Character.isUpperCase(letter) ? 'A' : 'a') + random.nextInt(26);
        }
        return letter > 128 && Character.isDefined(letter + 1) && random.nextBoolean() ? letter + 1 : 'a';
    }

    private Number number(Number value) {
        boolean real = value instanceof Double || value instanceof Float;
        int choice = random.nextInt(9);
        if (choice == 0) {
            return random.nextInt(4) - 1;
        } else if (choice <= 2) {
            Number other = borrowed.number(random);
            // A small number is often a size or a count, and a huge one in its place only costs time and memory.
            if (Math.abs(other.doubleValue()) > LARGE && Math.abs(value.doubleValue()) <= LARGE) {
                return value;
            }
            return choice == 1 ? other : (Number) (other.longValue() + random.nextInt(3) - 1);
        } else if (choice == 3 && real) {
            return Math.rint(value.doubleValue());
        }
        int step = (random.nextBoolean() ? 1 : -1) * (choice <= 4 ? 1 : choice == 5 ? 1 + random.nextInt(10) : 0);
        int times = choice == 6 ? -1 : choice == 7 ? 2 : 1;
        int over = choice == 8 ? (random.nextBoolean() ? 2 : 10) : 1;
        return real
                ? (Number) ((value.doubleValue() + step) * times / over)
                : (Number) ((value.longValue() + step) * times / over);
    }

    private static Object as(Class<?> box, Number value) {
        if (box == Integer.class) {
            return value.intValue();
        } else if (box == Long.class) {
            return value.longValue();
        } else if (box == Double.class) {
            return value.doubleValue();
        } else if (box == Float.class) {
            return value.floatValue();
        }
        return box == Short.class ? (Object) value.shortValue() : (Object) value.byteValue();
    }

    private static List<String> characters(String text) {
        List<String> characters = new ArrayList<>();
        text.codePoints().forEach(letter -> characters.add(text(letter)));
        return characters;
    }

    /** Runs of letters, runs of digits, and each other character. */
    private static List<String> words(String text) {
        List<String> words = new ArrayList<>();
        int previous = ' ';
        for (int letter : text.codePoints().toArray()) {
            if (Character.isLetter(letter) && Character.isLetter(previous)
                    || Character.isDigit(letter) && Character.isDigit(previous)) {
                words.add(words.remove(words.size() - 1) + text(letter));
            } else {
                words.add(text(letter));
            }
            previous = letter;
        }
        return words;
    }

    private static String text(int letter) {
        return new String(Character.toChars(letter));
    }
}
