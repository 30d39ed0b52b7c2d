package fdg.nearby.classfile;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;

/** A class file's constants. Those that it had keep their numbers, and new ones go at the end. */
final class Pool {
    private static final int UTF8 = 1;
    private static final int INTEGER = 3;
    private static final int FLOAT = 4;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    private static final int CLASS = 7;
    private static final int STRING = 8;
    private static final int METHOD = 10;
    private static final int NAME_AND_TYPE = 12;
    /** By tag: how many bytes follow it. Text gives its own length. */
    private static final int[] SIZES = {0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

    private final ByteBuffer file;
    private final int start;
    private final int end;
    /** Where each constant's tag is. */
    private final int[] places;

    private final String[] texts;
    private final Bytes added = new Bytes();
    private final Map<String, Integer> addedNumbers = new HashMap<>();

    /** Reads on from the count of constants. */
    Pool(ByteBuffer file) {
        this.file = file;
        places = new int[file.getChar()];
        texts = new String[places.length];
        start = file.position();
        for (int number = 1; number < places.length; number++) {
            places[number] = file.position();
            int tag = file.get();
            Bytes.skip(file, tag == UTF8 ? file.getChar() : SIZES[tag]);
            if (tag == LONG || tag == DOUBLE) {
                number++;
            }
        }
        end = file.position();
    }

    String text(int number) {
        if (texts[number] == null) {
            try {
                texts[number] =
                        new DataInputStream(new ByteArrayInputStream(file.array(), places[number] + 1, end)).readUTF();
            } catch (IOException malformed) {
                throw new UncheckedIOException(malformed);
            }
        }
        return texts[number];
    }

    String className(int number) {
        return text(field(number, 0));
    }

    Reference reference(int number) {
        int nameAndType = field(number, 1);
        return new Reference(className(field(number, 0)), text(field(nameAndType, 0)), text(field(nameAndType, 1)));
    }

    /** A string or a number; null for any other constant. */
    Object value(int number) {
        int place = places[number] + 1;
        switch (file.get(places[number])) {
            case INTEGER:
                return file.getInt(place);
            case FLOAT:
                return file.getFloat(place);
            case LONG:
                return file.getLong(place);
            case DOUBLE:
                return file.getDouble(place);
            case STRING:
                return text(field(number, 0));
            default:
                return null;
        }
    }

    int addInteger(int value) {
        return add(new Bytes().u1(INTEGER).u4(value));
    }

    int addString(String text) {
        return add(new Bytes().u1(STRING).u2(addText(text)));
    }

    int addClass(String name) {
        return add(new Bytes().u1(CLASS).u2(addText(name)));
    }

    int addMethod(String owner, String name, String descriptor) {
        int nameAndType = add(new Bytes().u1(NAME_AND_TYPE).u2(addText(name)).u2(addText(descriptor)));
        return add(new Bytes().u1(METHOD).u2(addClass(owner)).u2(nameAndType));
    }

    void write(Bytes out) {
        out.u2(places.length + addedNumbers.size()).copy(file, start, end).add(added);
    }

    private int addText(String text) {
        Bytes constant = new Bytes().u1(UTF8);
        try {
            new DataOutputStream(constant).writeUTF(text);
        } catch (IOException tooLong) {
            throw new UncheckedIOException(tooLong);
        }
        return add(constant);
    }

    private int add(Bytes constant) {
        String key = new String(constant.toByteArray(), StandardCharsets.ISO_8859_1);
        if (addedNumbers.putIfAbsent(key, places.length + addedNumbers.size()) == null) {
            added.add(constant);
        }
        return addedNumbers.get(key);
    }

    private int field(int number, int index) {
        return file.getChar(places[number] + 1 + 2 * index);
    }
}
