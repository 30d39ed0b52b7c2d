package fdg.nearby.reflect;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** The JDK calls that make a variant unsafe to run, or its result unstable. */
public enum Hazard {
    EXIT("java/lang/(System\\.exit|Runtime\\.(exit|halt))\\(.*"),
    URL("java/net/URL\\.(openStream|openConnection|getContent)\\(\\).*"),
    OUTSIDE(
            "java/io/File\\.(delete|renameTo|mkdir|create|set).*",
            "java/io/(FileOutputStream|FileWriter|RandomAccessFile)\\.<init>.*",
            "java/(io/PrintStream|io/PrintWriter|util/Formatter)\\.<init>\\(Ljava/(io/File|lang/String);.*",
            "java/nio/file/Files\\.(write|delete|move|copy|create|set|new(Output|BufferedWriter|ByteChannel)).*",
            "java/nio/(channels/\\w+\\.open|file/FileSystems\\.newFileSystem).*",
            "java/util/(logging/(File|Socket)Handler\\.<init>|prefs/).*",
            "java/lang/(Runtime\\.exec|ProcessBuilder\\.start|ProcessHandle\\.destroy).*",
            "java/net/(\\w*Socket\\.|InetAddress\\.get(All)?ByName|InetSocketAddress\\.<init>|URL\\.open|http/).*",
            "javax/(net/\\w*SocketFactory\\.|net/ssl/\\w*SocketFactory\\.|naming/InitialContext\\.|sql/DataSource\\.).*",
            "java/(sql/DriverManager\\.getConnection|rmi/|awt/Desktop\\.).*"),
    SYSTEM_CLOCK("java/lang/System\\.(currentTimeMillis|nanoTime)\\(.*"),
    NEW_DATE("java/util/Date\\.<init>\\(\\)V"),
    NEW_CALENDAR(
            "java/util/(Gregorian)?Calendar\\.getInstance\\(.*", "java/util/GregorianCalendar\\.<init>\\((L.*)?\\)V"),
    FIXED_CLOCK("java/time/(.*\\.(now|dateNow)\\((Ljava/time/ZoneId;)?\\)|Clock\\.system).*"),
    CHANCE(
            "java/.*Random\\w*\\.(next|ints|longs|doubles).*",
            "java/(lang/(Strict)?Math\\.random|util/UUID\\.randomUUID|util/Collections\\.shuffle).*",
            "java/lang/System\\.identityHashCode.*"),
    NONE();

    private static final Map<String, Hazard> KNOWN = new ConcurrentHashMap<>();

    private final Pattern calls;

    Hazard(String... calls) {
        this.calls = Pattern.compile(String.join("|", calls));
    }

    /** Names are as in class files. */
    public static Hazard of(String owner, String name, String descriptor) {
        if (!owner.startsWith("java")) {
            return NONE;
        }
        return KNOWN.computeIfAbsent(owner + '.' + name + descriptor, call -> {
            for (Hazard hazard : values()) {
                if (hazard.calls.matcher(call).matches()) {
                    return hazard;
                }
            }
            return NONE;
        });
    }
}
