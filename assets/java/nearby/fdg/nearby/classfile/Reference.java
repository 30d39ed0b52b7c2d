package fdg.nearby.classfile;

import java.util.ArrayList;
import java.util.List;

/** A method or a field, named as in class files. */
public final class Reference {
    public final String owner;
    public final String name;
    public final String descriptor;

    Reference(String owner, String name, String descriptor) {
        this.owner = owner;
        this.name = name;
        this.descriptor = descriptor;
    }

    /** {@code pkg.Class.name}. */
    public String dottedName() {
        return owner.replace('/', '.') + '.' + name;
    }

    /** A method's, each as the first letter of its descriptor. */
    public List<Character> parameterTypes() {
        List<Character> types = new ArrayList<>();
        for (int at = 1; descriptor.charAt(at) != ')'; at++) {
            types.add(descriptor.charAt(at));
            while (descriptor.charAt(at) == '[') {
                at++;
            }
            if (descriptor.charAt(at) == 'L') {
                at = descriptor.indexOf(';', at);
            }
        }
        return types;
    }

    /** What a method returns or a field holds, as the first letter of its descriptor. */
    public char valueType() {
        return descriptor.charAt(descriptor.indexOf(')') + 1);
    }
}
