package fdg.calls.look;

import fdg.calls.look.Node.Kind;
import java.io.ByteArrayOutputStream;
import java.io.CharArrayWriter;
import java.io.File;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.Writer;
import java.lang.reflect.Member;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TimeZone;

/** Which of the JDK's objects can be looked at without changing them or reaching other code, and how. */
final class JdkValues {
    static final int LONGEST_TEXT = 1 << 16;
    private static final int MOST_BITS = 1 << 13;

    private static final Set<String> PRINTED = new HashSet<>(Arrays.asList(
            "UUID",
            "Locale",
            "Currency",
            "BitSet",
            "URI",
            "URL",
            "Pattern",
            "MathContext",
            "QName",
            "OptionalInt",
            "OptionalLong",
            "OptionalDouble",
            "AtomicBoolean",
            "StringJoiner",
            "Timestamp",
            "Time"));

    /** The fields that say what an object is. One that a JDK lacks is left out. */
    private static final Map<String, List<String>> TELLING_FIELDS = new HashMap<>();

    static {
        String[] table = {
            "java.util.Optional value",
            "java.util.concurrent.atomic.AtomicReference value",
            "java.util.AbstractMap$SimpleEntry key value",
            "java.util.AbstractMap$SimpleImmutableEntry key value",
            "java.util.HashMap$Node key value",
            "java.util.TreeMap$Entry key value",
            "java.util.KeyValueHolder key value",
            "java.util.ArrayList$Itr cursor this$0",
            "java.util.AbstractList$Itr cursor this$0",
            "java.util.StringTokenizer str currentPosition",
            "java.util.regex.Matcher parentPattern text first last",
            "java.text.ParsePosition index errorIndex",
            "java.text.SimpleDateFormat pattern",
            "java.io.StreamTokenizer ttype sval nval reader",
            "java.io.PrintWriter out",
            "java.io.FilterWriter out",
            "java.io.FilterOutputStream out",
            "java.io.FilterReader in",
            "java.io.FilterInputStream in",
            "java.io.BufferedReader in",
            "java.io.StringReader str next",
            "java.io.CharArrayReader buf pos",
            "java.io.ByteArrayInputStream buf pos",
            "java.util.Properties defaults",
        };
        for (String row : table) {
            List<String> words = Arrays.asList(row.split(" "));
            TELLING_FIELDS.put(words.get(0), words.subList(1, words.size()));
        }
    }

    private JdkValues() {}

    static boolean isJdk(Class<?> type) {
        String name = type.getName();
        ClassLoader loader = type.getClassLoader();
        return loader == null
                || name.startsWith("java.")
                || loader == ClassLoader.getSystemClassLoader().getParent();
    }

    /** The nearest of a class and its superclasses that is the JDK's. */
    static Class<?> base(Class<?> type) {
        return isJdk(type) ? type : base(type.getSuperclass());
    }

    static List<String> tellingFields(Class<?> type) {
        return TELLING_FIELDS.getOrDefault(type.getName(), Collections.emptyList());
    }

    /** An object of the JDK's that is one piece of text. Null for any other. */
    static Node asText(Object value) {
        String content = contentOf(value);
        if (content != null) {
            return Node.ofText(value.getClass(), content, true);
        }
        String printed = printed(value);
        return printed == null ? null : Node.of(Kind.ATOM, value.getClass(), printed);
    }

    private static String contentOf(Object value) {
        if (value instanceof StringBuilder || value instanceof StringBuffer) {
            CharSequence text = (CharSequence) value;
            return text.subSequence(Math.max(0, text.length() - LONGEST_TEXT - 1), text.length())
                    .toString();
        }
        if (value instanceof StringWriter) {
            return contentOf(((StringWriter) value).getBuffer());
        }
        if (value instanceof ByteArrayOutputStream && ((ByteArrayOutputStream) value).size() <= LONGEST_TEXT) {
            return new String(((ByteArrayOutputStream) value).toByteArray(), StandardCharsets.ISO_8859_1);
        }
        boolean isChars = value instanceof CharArrayWriter && ((CharArrayWriter) value).size() <= LONGEST_TEXT;
        return isChars ? value.toString() : null;
    }

    /** A copy of what lies before a buffer's limit, or null. */
    static Object contentOf(Buffer buffer) {
        int length = Math.min(buffer.limit(), LONGEST_TEXT);
        if (buffer instanceof ByteBuffer) {
            byte[] bytes = new byte[length];
            ByteBuffer copy = ((ByteBuffer) buffer).duplicate();
            ((Buffer) copy).rewind();
            copy.get(bytes);
            return bytes;
        }
        if (buffer instanceof CharBuffer) {
            char[] chars = new char[length];
            CharBuffer copy = ((CharBuffer) buffer).duplicate();
            ((Buffer) copy).rewind();
            copy.get(chars);
            return chars;
        }
        return null;
    }

    /** A writer or a stream whose content cannot be read back. */
    static boolean isSink(Object value) {
        return (value instanceof Writer || value instanceof OutputStream)
                && isJdk(value.getClass())
                && !(value instanceof StringWriter
                        || value instanceof CharArrayWriter
                        || value instanceof ByteArrayOutputStream);
    }

    private static String printed(Object value) {
        Class<?> type = value.getClass();
        BigInteger digits = value instanceof BigDecimal
                ? ((BigDecimal) value).unscaledValue()
                : value instanceof BigInteger ? (BigInteger) value : BigInteger.ZERO;
        if (digits.bitLength() > MOST_BITS) {
            return null;
        }
        if (value instanceof Calendar) {
            // Reading a calendar works out its fields, so a copy is read.
            Calendar copy = (Calendar) ((Calendar) value).clone();
            copy.setLenient(true);
            return String.format(
                    Locale.ROOT, "%tF %<tT.%<tL %s", copy, copy.getTimeZone().getID());
        }
        if (type == Date.class) {
            return String.format(Locale.ROOT, "%tF %<tT.%<tL %<tZ", ((Date) value).clone());
        }
        if (value instanceof DecimalFormat) {
            return ((DecimalFormat) value).toPattern();
        }
        if (value instanceof TimeZone) {
            return ((TimeZone) value).getID();
        }
        if (value instanceof Member) {
            return ((Member) value).getDeclaringClass().getSimpleName() + "." + ((Member) value).getName();
        }
        boolean printsItself = value instanceof Number
                || value instanceof Path
                || value instanceof File
                || value instanceof Charset
                || value instanceof Date
                || value instanceof java.lang.reflect.Type
                || type.getName().matches("java\\.time\\.\\w+")
                || PRINTED.contains(type.getName().substring(type.getName().lastIndexOf('.') + 1));
        if (!printsItself) {
            return null;
        }
        return value.toString();
    }
}
