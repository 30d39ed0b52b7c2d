package fdg.calls.word;

import fdg.calls.look.Node;
import fdg.calls.look.Node.Kind;
import fdg.calls.look.Secrets;
import fdg.calls.look.Sight;
import fdg.calls.look.Signature;
import fdg.calls.word.Outliner.Detail;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Writes a call as Java that compiles in its method's package, or says why that cannot be done. */
public final class Recipes {
    private static final int LONGEST = 2000;

    private static final class Unwritable extends Exception {
        private static final long serialVersionUID = 1L;

        Unwritable(String reason) {
            super(reason, null, false, false);
        }
    }

    private final Secrets secrets;
    /** By an object's class and whole state: a constructor call that was seen to make just that. */
    private final Map<String, String> constructions = new HashMap<>();

    public Recipes(Secrets secrets) {
        this.secrets = secrets;
    }

    public void learn(Sight sight) {
        if (sight.signature.isConstructor() && sight.result != null && sight.result.type == sight.owner) {
            try {
                String state = stateOf(sight.result);
                if (state != null) {
                    constructions.put(state, call(sight));
                }
            } catch (Unwritable notThisWay) {
                // Another call may make the same.
            }
        }
    }

    /** The call and its literal result or its exception's class; or nothing, and the reason. */
    public String[] rewrite(Sight sight) {
        try {
            String call = call(sight);
            if (sight.thrown != null) {
                return new String[] {call, nameOf(sight.thrown.type, sight)};
            }
            if (sight.result == null || !sight.changes.isEmpty()) {
                throw new Unwritable("what it does is seen only in fields");
            }
            if (sight.result.kind == Kind.OBJECT) {
                throw new Unwritable("its result is an object, which no literal states");
            }
            return new String[] {call, literal(sight.result, "its result", sight)};
        } catch (Unwritable reason) {
            return new String[] {"", reason.getMessage()};
        }
    }

    private String call(Sight sight) throws Unwritable {
        Signature signature = sight.signature;
        if (signature.isPrivate || signature.name.contains("$") || signature.name.equals("<clinit>")) {
            throw new Unwritable("its method is private");
        }
        if (!sight.mockCalls.isEmpty()) {
            throw new Unwritable("it calls mocks");
        }
        if (sight.statics == null || sight.statics.names.stream().anyMatch(sight.statics.read::contains)) {
            throw new Unwritable("it reads static fields, which a test would find in another state");
        }
        List<String> arguments = new ArrayList<>();
        for (int at = 0; at < sight.arguments.size(); at++) {
            arguments.add(argument(sight, at));
        }
        String list = "(" + String.join(", ", arguments) + ")";
        String owner = nameOf(sight.owner, sight);
        if (signature.isConstructor()) {
            boolean isInner = sight.owner.isMemberClass() && !Modifier.isStatic(sight.owner.getModifiers());
            if (isInner || sight.owner.isEnum() || Modifier.isAbstract(sight.owner.getModifiers())) {
                throw new Unwritable("its class cannot be made by itself");
            }
            return "new " + owner + list;
        }
        if (sight.receiver != null && sight.receiver.type != sight.owner && overrides(sight.receiver.type, sight)) {
            throw new Unwritable("a subclass overrides its method");
        }
        return (sight.receiver == null ? owner : literal(sight.receiver, "its receiver", sight)) + "." + signature.name
                + list;
    }

    private static boolean overrides(Class<?> type, Sight sight) {
        for (Class<?> part = type; part != null && part != sight.owner; part = part.getSuperclass()) {
            if (Arrays.stream(part.getDeclaredMethods())
                    .anyMatch(it -> it.getName().equals(sight.signature.name))) {
                return true;
            }
        }
        return false;
    }

    /** With a cast wherever the value's own type could choose another overload. */
    private String argument(Sight sight, int at) throws Unwritable {
        Node value = sight.arguments.get(at);
        String literal = literal(value, "its argument `" + sight.signature.parameterName(at) + "`", sight);
        String type = sight.signature.parameterTypes.get(at);
        if (type.length() == 1) {
            return literal;
        }
        String name = (type.startsWith("L") ? type.substring(1, type.length() - 1) : type).replace('/', '.');
        try {
            Class<?> declared = Class.forName(name, false, sight.owner.getClassLoader());
            boolean isBox = value.kind == Kind.ATOM && value.type != null && !value.type.isEnum();
            if (declared == value.type && !isBox || declared == Object.class && !isOverloaded(sight)) {
                return literal;
            }
            return "(" + nameOf(declared, sight) + ") " + (literal.startsWith("-") ? "(" + literal + ")" : literal);
        } catch (ClassNotFoundException | LinkageError missing) {
            throw new Unwritable("the type of one of its parameters is missing");
        }
    }

    private static boolean isOverloaded(Sight sight) {
        return sight.signature.isConstructor()
                || Arrays.stream(sight.owner.getDeclaredMethods())
                                .filter(it -> it.getName().equals(sight.signature.name))
                                .count()
                        > 1;
    }

    private String literal(Node value, String what, Sight sight) throws Unwritable {
        String literal = literalOrNull(value, sight);
        if (literal == null) {
            throw new Unwritable(what + " is an object that the run built, which no literal states");
        }
        if (value.kind == Kind.SECRET
                || !secrets.mask(literal).equals(literal)
                || !secrets.mask(value.text).equals(value.text)) {
            throw new Unwritable(what + " holds a secret");
        }
        if (literal.length() > LONGEST) {
            throw new Unwritable(what + " is too long");
        }
        return literal;
    }

    private String literalOrNull(Node value, Sight sight) throws Unwritable {
        if (value.type == null || value.kind == Kind.SECRET) {
            return value.text;
        }
        if (value.type.isEnum()) {
            return nameOf(value.type, sight) + "." + value.text;
        }
        if (value.kind == Kind.OBJECT) {
            String made = constructions.get(stateOf(value));
            boolean isHere = samePackage(value.type, sight.owner);
            return isHere ? made : null;
        }
        if (!value.type.isArray()) {
            return Literals.of(value.type, value.text);
        }
        List<String> elements = new ArrayList<>();
        for (int at = 0; value.array != null && at < Array.getLength(value.array); at++) {
            Object element = Array.get(value.array, at);
            elements.add(Literals.of(element.getClass(), element.toString()));
        }
        for (Node part : value.parts) {
            boolean isFlat = part.kind != Kind.LIST;
            elements.add(isFlat ? literal(part, "an element", sight) : null);
        }
        boolean isWhole = elements.size() == value.size && !elements.contains(null);
        String text = value.array == null ? "" : Outliner.outline(value, Detail.ALL, secrets).head;
        if (text.contains(Secrets.MASK)) {
            throw new Unwritable("an array holds a secret");
        }
        return isWhole ? "new " + nameOf(value.type, sight) + " {" + String.join(", ", elements) + "}" : null;
    }

    /** Null where some of it was not seen. */
    private String stateOf(Node object) {
        Outline outline = Outliner.outline(object, Detail.ALL, secrets);
        String state = outline.length() > LONGEST ? "…" : outline.fit(LONGEST);
        return state.contains("…") || state.contains("‹") ? null : object.type.getName() + state;
    }

    private static String nameOf(Class<?> type, Sight sight) throws Unwritable {
        if (type.isArray()) {
            return nameOf(type.getComponentType(), sight) + "[]";
        }
        boolean isHere = samePackage(type, sight.owner);
        for (Class<?> part = type; part != null; part = part.getEnclosingClass()) {
            int access = part.getModifiers();
            if (type.getCanonicalName() == null
                    || Modifier.isPrivate(access)
                    || !isHere && !Modifier.isPublic(access)) {
                throw new Unwritable("a test cannot name the class " + type.getName());
            }
        }
        String home = packageOf(type);
        return type.getCanonicalName().substring(isHere || home.equals("java.lang.") ? home.length() : 0);
    }

    private static boolean samePackage(Class<?> one, Class<?> other) {
        return packageOf(one).equals(packageOf(other));
    }

    /** With its last dot. */
    private static String packageOf(Class<?> type) {
        return type.getName().substring(0, type.getName().lastIndexOf('.') + 1);
    }
}
