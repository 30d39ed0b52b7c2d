package fdg.calls.look;

import fdg.calls.look.Node.Kind;
import java.io.ByteArrayOutputStream;
import java.io.CharArrayWriter;
import java.io.File;
import java.io.StringWriter;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TimeZone;

/** Which of the JDK's objects can be looked at without changing them or reaching other code, and how. */
final class JdkValues {
    private static final int LONGEST_TEXT = 1 << 16;
    private static final int MOST_BITS = 1 << 13;
    private static final int DEEPEST_WRAPPER = 4;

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
            "java.util.concurrent.CompletableFuture result",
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
            "java.io.ByteArrayInputStream buf pos",
            "java.lang.Throwable detailMessage",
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

    static List<String> tellingFields(Class<?> type) {
        return TELLING_FIELDS.getOrDefault(type.getName(), Collections.emptyList());
    }

    /** An object of the JDK's that is one piece of text. Null for any other. */
    static Node asText(Object value) {
        String content = contentOf(value);
        if (content != null) {
            int excess = content.length() - LONGEST_TEXT;
            return Node.of(Kind.TEXT, value.getClass(), excess > 0 ? "…" + content.substring(excess) : content);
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
        if (value instanceof ByteBuffer && ((ByteBuffer) value).hasArray()) {
            ByteBuffer bytes = ((ByteBuffer) value).duplicate();
            byte[] rest = new byte[Math.min(bytes.remaining(), LONGEST_TEXT)];
            bytes.get(rest);
            return new String(rest, StandardCharsets.ISO_8859_1);
        }
        boolean isChars = value instanceof CharArrayWriter && ((CharArrayWriter) value).size() <= LONGEST_TEXT
                || value instanceof CharBuffer && ((CharBuffer) value).hasArray();
        return isChars ? value.toString() : null;
    }

    private static String printed(Object value) {
        Class<?> type = value.getClass();
        BigInteger digits = value instanceof BigDecimal
                ? ((BigDecimal) value).unscaledValue()
                : value instanceof BigInteger ? (BigInteger) value : BigInteger.ZERO;
        if (digits.bitLength() > MOST_BITS) {
            return "a number of " + digits.bitLength() + " bits";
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
            return "DecimalFormat(" + ((DecimalFormat) value).toPattern() + ")";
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
        String text = value.toString();
        return text.isEmpty() ? type.getSimpleName() + "(\"\")" : text;
    }

    /** Whether going through a collection or map runs only the JDK's code. A view of a lazy entity's would not. */
    static boolean canIterate(Object value) {
        return (value instanceof Collection || value instanceof Map) && canIterate(value, DEEPEST_WRAPPER);
    }

    private static boolean canIterate(Object value, int depth) {
        Class<?> type = value.getClass();
        boolean isRange = (value instanceof SortedMap || value instanceof SortedSet)
                && type.getName().contains("Sub");
        if (depth == 0 || isRange || Mocks.isMock(value) || !isJdk(type) && !inheritsIteration(type)) {
            return false;
        }
        for (Class<?> part = type; part != null; part = part.getSuperclass()) {
            for (Field field : isJdk(part) ? Fields.declaredBy(part) : Collections.<Field>emptyList()) {
                Object inner = Fields.isStatic(field) || !isWrapped(field) ? null : Fields.get(field, value);
                if (inner != null && inner != value && !canIterate(inner, depth - 1)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** A map keeps its own views in fields that are not final; what it wraps, in one that is. */
    private static boolean isWrapped(Field field) {
        boolean isContainer =
                Collection.class.isAssignableFrom(field.getType()) || Map.class.isAssignableFrom(field.getType());
        return isContainer
                && (Modifier.isFinal(field.getModifiers()) || field.getName().equals("m"));
    }

    private static boolean inheritsIteration(Class<?> type) {
        Class<?> part = type;
        for (; !isJdk(part); part = part.getSuperclass()) {
            for (java.lang.reflect.Method method : part.getDeclaredMethods()) {
                if (method.getName().matches("size|get|iterator|listIterator|entrySet|keySet")) {
                    return false;
                }
            }
        }
        return part != Object.class && !Modifier.isAbstract(part.getModifiers());
    }
}
