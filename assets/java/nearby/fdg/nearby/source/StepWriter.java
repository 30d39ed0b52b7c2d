package fdg.nearby.source;

import fdg.nearby.reflect.Access;
import fdg.nearby.reflect.Members;
import fdg.nearby.reflect.Operation;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Writes one step as source, with only the casts that it needs to compile and to call the same overload. */
final class StepWriter {
    private final Names names;
    private final Access access;

    StepWriter(Names names, Access access) {
        this.names = names;
        this.access = access;
    }

    Expression literal(Object value) {
        return new Expression(Literals.source(value, names::of), Literals.typeOf(value), false);
    }

    Expression of(Step step, List<Expression> inputs) {
        Operation op = step.op;
        if (op.kind == Operation.Kind.LOOK) {
            return inputs.get(0);
        } else if (op.kind == Operation.Kind.ARRAY) {
            return array(op.owner, step.inputs, inputs);
        }
        Expression receiver = op.hasReceiver() ? receiver(op, inputs.get(0)) : null;
        String member = op.kind == Operation.Kind.NEW
                ? "new " + names.of(op.owner)
                : (receiver == null ? names.of(op.owner) : receiver.asReceiver()) + '.' + op.name();
        if (op.kind == Operation.Kind.SET) {
            int value = inputs.size() - 1;
            return new Expression(
                    member + " = " + fitted(inputs.get(value), op.inputType(value)).text, void.class, false);
        } else if (op.kind == Operation.Kind.GET) {
            return new Expression(member, op.resultType(), !(((Field) op.member).getGenericType() instanceof Class));
        }
        List<Expression> arguments = inputs.subList(receiver == null ? 0 : 1, inputs.size());
        String call = member + '(' + arguments(op, receiver == null ? op.owner : receiver.type, arguments) + ')';
        return op.kind == Operation.Kind.NEW ? new Expression(call, op.owner, false) : result(call, step, receiver);
    }

    /** {@code values} are the literals among the elements, and steps for the rest. */
    Expression array(Class<?> type, List<Object> values, List<Expression> elements) {
        String text = Literals.asText(type, values);
        if (text != null && !text.isEmpty() && (type == char[].class || Literals.isPlainText(text))) {
            return new Expression(
                    Literals.source(text) + (type == char[].class ? ".toCharArray()" : ".getBytes()"), type, false);
        }
        Class<?> component = type.getComponentType();
        String list = elements.stream()
                .map(element -> fitted(element, component).text)
                .collect(Collectors.joining(", "));
        if (component.isPrimitive()
                && values.size() > 4
                && values.stream().allMatch(value -> value.toString().matches("0|0.0|false"))) {
            return new Expression("new " + component + '[' + values.size() + ']', type, false);
        }
        boolean narrow = component == byte.class || component == short.class;
        Expression array = new Expression(
                "new " + names.of(type) + " {" + (narrow ? list.replace("(" + component + ") ", "") : list) + '}',
                type,
                false);
        if (elements.size() != 1
                || elements.get(0).type != null
                        && !elements.get(0).inferred
                        && !elements.get(0).type.isArray()) {
            array.spread = list;
            array.spreadCount = elements.size();
        }
        return array;
    }

    private Expression receiver(Operation op, Expression given) {
        boolean hasMember = given.type != null
                && !given.type.isPrimitive()
                && access.allows(given.type)
                && (op.owner.isAssignableFrom(given.type)
                        || op.kind == Operation.Kind.CALL
                                && op.member.getDeclaringClass().isAssignableFrom(given.type));
        return hasMember ? given : given.cast(op.owner, names);
    }

    private Expression fitted(Expression given, Class<?> parameter) {
        return given.mayFit(parameter) ? given : given.cast(parameter, names);
    }

    private String arguments(Operation op, Class<?> owner, List<Expression> given) {
        Executable called = (Executable) op.member;
        Class<?>[] parameters = called.getParameterTypes();
        List<Expression> arguments = new ArrayList<>();
        for (int index = 0; index < parameters.length; index++) {
            arguments.add(fitted(given.get(index), parameters[index]));
        }
        List<? extends Executable> overloads = Members.named(owner, op.name());
        boolean ambiguous = overloads.stream().anyMatch(other -> rivals(other, parameters, arguments));
        List<String> texts = new ArrayList<>();
        for (int index = 0; index < parameters.length; index++) {
            Expression argument = arguments.get(index);
            boolean inexact = argument.type != parameters[index] || argument.inferred && argument.type == Object.class;
            boolean isVariable = called.isVarArgs() && index == parameters.length - 1;
            int count = index + argument.spreadCount;
            if (isVariable
                    && argument.spread != null
                    && !inexact
                    && overloads.stream()
                            .allMatch(other ->
                                    other.equals(called) || !other.isVarArgs() && other.getParameterCount() != count)) {
                texts.add(argument.spread);
            } else {
                texts.add((inexact && (ambiguous || isVariable && argument.type == null)
                                ? argument.cast(parameters[index], names)
                                : argument)
                        .text);
            }
        }
        texts.remove("");
        return String.join(", ", texts);
    }

    /** Whether the compiler might choose the other overload, or fail to choose. */
    private static boolean rivals(Executable other, Class<?>[] parameters, List<Expression> arguments) {
        Class<?>[] others = other.getParameterTypes();
        if (others.length != parameters.length) {
            return false;
        }
        boolean wider = true;
        for (int index = 0; index < others.length; index++) {
            Expression argument = arguments.get(index);
            if (!argument.mayFit(others[index]) && !(argument.inferred && argument.type == Object.class)) {
                return false;
            }
            wider &= others[index].isAssignableFrom(parameters[index]);
        }
        return !wider;
    }

    private Expression result(String call, Step step, Expression receiver) {
        Method method = (Method) step.op.member;
        Method seen = receiver == null ? null : Members.override(receiver.type, method);
        Type result = (seen == null ? method : seen).getGenericReturnType();
        Type[] parameters = method.getGenericParameterTypes();
        for (int index = 0; index < parameters.length && result instanceof TypeVariable; index++) {
            Object argument = step.inputs.get(index + (receiver == null ? 0 : 1));
            boolean namesIt = argument instanceof Class
                    && parameters[index] instanceof ParameterizedType
                    && ((ParameterizedType) parameters[index]).getActualTypeArguments()[0].equals(result);
            // A method of a generic class loses its own type variables on a raw receiver.
            if (namesIt && (receiver == null || receiver.type.getTypeParameters().length == 0)) {
                return new Expression(call, Literals.boxed((Class<?>) argument), false);
            }
        }
        return new Expression(call, (seen == null ? method : seen).getReturnType(), !(result instanceof Class));
    }
}
