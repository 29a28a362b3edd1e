"""A C function's interface for Fortran, and the module procedure that calls it."""

import re
import textwrap

from functions import Argument, Fault, Function, Interface

WIDTH = 100
C_TYPES = {"real": "real(c_double)", "int": "integer(c_int)", "long": "integer(long)",
           "char": "character(kind=c_char)"}
SUCCEEDED = "if (status == TDBEM_SUCCESS)"
RETURN_IF_FAILED = "if (status /= TDBEM_SUCCESS) return"
# The functions of tdbem_interop that make a whole call, by the kinds of the results.
GETTERS = {("int",): "get_choice", ("longs",): "get_integers", ("longs", "longs"): "get_two_lists"}


def wrap(line: str) -> str:
    """Continues a long statement, but not within an inner list or a binding."""
    if len(line) <= WIDTH:
        return line
    whole = re.sub(r"(?<=, )\w+\([^()]*\)|bind\(.*\)", lambda m: m[0].replace(" ", "\0"), line)
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    parts = textwrap.wrap(whole, WIDTH - len(" &"), subsequent_indent=indent)
    return " &\n".join(parts).replace("\0", " ")


def block(head: str, body: list[str], end: str, indent: str = "  ") -> str:
    lines = [head, *(f"  {line}" for line in body), end]
    return "\n".join(wrap(indent + line) for line in lines)


def declarations(variables: list[tuple[str, str]]) -> list[str]:
    """One line for the variables of each type."""
    return [f"{kind} :: {', '.join(name for other, name in variables if other == kind)}"
            for kind in dict(variables)]


def c_interface(interface: Interface, function: Function) -> str:
    names = [parameter.name for parameter in function.prototype.parameters]
    optional = [argument.name for argument in function.arguments if argument.mark == "optional"]
    variables = []
    for parameter in function.prototype.parameters:
        kind = C_TYPES.get(interface.scalars.get(parameter.type, parameter.type), "type(c_ptr)")
        kind = "type(c_funptr)" if parameter.type in interface.callbacks else kind
        is_address = parameter.type == "void" or parameter.type.endswith("_struct")
        if parameter.stars == is_address:
            variables.append((f"{kind}, value", parameter.name))
            continue
        kind += ", intent(in)" if parameter.is_const else ", intent(inout)"
        is_array = parameter.type == "char" or f"{parameter.name}_length" in names
        variables.append((kind + ", optional" * (parameter.name in optional),
                          parameter.name + "(*)" * is_array))
    result = "type(c_ptr)" if function.gives_text else "integer(c_int)"
    return block(f"{result} function c_{function.name}({', '.join(names)}) "
                 f'bind(c, name="tdbem_{function.name}")',
                 ["import", *declarations(variables)], "end function", "    ")


class Procedure:
    """Collects the declarations and the statements that each argument needs."""

    def __init__(self, interface: Interface, function: Function) -> None:
        self.interface, self.function = interface, function
        self.dummies: list[tuple[str, str]] = []
        self.locals: list[tuple[str, str]] = []
        self.shapes: list[str] = []
        self.checks: list[str] = []  # Expressions that give a status.
        self.before: list[str] = []
        self.after: list[str] = []
        self.implied: dict[str, str] = {}  # The C arguments that are extents of arrays.
        for argument in function.noted:
            self.check_shape(argument)
        self.passed = [self.implied.get(argument.name) or self.convert(argument)
                       for argument in function.arguments]

    def local(self, kind: str, name: str, shape: str = "") -> str:
        self.locals.append((kind, name + shape))
        return name

    def getter_call(self, extent: str, result: str = "") -> tuple[str, str] | None:
        """If the library knows this extent: the call that asks for it, and the variable it sets."""
        for handle in sorted(self.function.arguments, key=lambda argument: -len(argument.type)):
            if handle.kind != "handle" or handle.is_result:
                continue
            if extent.startswith(f"{handle.type.upper()}_"):
                result = result or self.local("integer", extent[len(handle.type) + 1:].lower())
                return f"{handle.type}_get_count({handle.dummy}, {extent}, {result})", result
            getter = self.interface.functions.get(extent)
            if getter and getter.arguments[0].type == handle.type:
                results = [self.local("integer", other.name) for other in getter.arguments[1:-1]]
                results.append(result or self.local("integer", getter.arguments[-1].name))
                return f"tdbem_{extent}({handle.dummy}, {', '.join(results)})", results[-1]
        return None

    def check_shape(self, array: Argument) -> None:
        shape = list(array.shape)
        for axis, extent in enumerate(array.shape):
            if extent in (argument.name for argument in self.function.arguments):
                self.implied[extent] = f"size({array.dummy}, {axis + 1}, long)"
            elif extent != ":":
                if asked := self.getter_call(extent):
                    self.checks.append(asked[0])
                    shape[axis] = asked[1]
                # The message speaks of a first extent, so it names the section that has this one.
                section = ", ".join("1" * axis + ":" * (len(array.shape) - axis))
                name = f"{array.dummy}({section})" if axis > 0 else array.dummy
                self.checks.append(f'check_rows("{name}", size({array.dummy}, {axis + 1}), '
                                   f"{shape[axis]})")
        if set(shape) != {":"}:
            self.shapes.append(f"{array.dummy}({', '.join(shape)})")

    def convert(self, argument: Argument) -> str:
        """Declares an argument, and gives what C gets for it."""
        name, first = argument.dummy, int(argument.from_one)
        shape = f"({', '.join(':' * len(argument.shape))})"
        count = f"size({name}, kind=long)"

        def declare(kind: str, attribute: str = "", shape: str = "") -> str:
            intent = "out" if argument.mark == "out" else "inout" if argument.is_result else "in"
            self.dummies.append((f"{kind}, intent({intent}){attribute}", name + shape))
            return name

        match argument.kind, argument.is_result, argument.mark:
            case "handle", _, "":
                self.keep_extent(argument)
                return declare(f"type({argument.type})") + "%pointer"
            case "address", _, "":
                return declare("type(c_ptr)")
            case ("real", _, "") | ("long", _, "int64"):
                return declare(C_TYPES[argument.kind])
            case "int", False, "":
                return f"int({declare('integer')}, c_int)"
            case "int", False, "logical":
                return f"merge(1_c_int, 0_c_int, {declare('logical')})"
            case "int", True, "" | "out" | "logical":
                is_logical = argument.mark == "logical"
                declare("logical" if is_logical else "integer")
                self.after.append(f"{SUCCEEDED} {name} = given_{name}" + " /= 0" * is_logical)
                return self.local("integer(c_int)", f"given_{name}")
            case "long", False, "":
                declare("integer")
                return f"{name} - 1_long" if first else f"int({name}, long)"
            case "long", True, "":
                declare("integer")
                self.after.append(f"{SUCCEEDED} call narrow(wide_{name} + 1, {name}, status)"
                                  if first else f"call narrow(wide_{name}, {name}, status)")
                return self.local("integer(long)", f"wide_{name}")
            case "reals", _, "":
                return f"{declare('real(c_double)', ', contiguous', shape)}, length({name})"
            case "longs", False, "":
                declare("integer", ", contiguous", shape)
                self.before.append(f"call widen({name}, {count}, {first}, wide_{name}, status)")
                return f"{self.local('integer(long), allocatable', f'wide_{name}', '(:)')}, {count}"
            case "longs", True, "" if shape == "(:)":
                declare("integer", "", shape)
                self.before.append(f"call reserve(wide_{name}, {count}, status)")
                self.after.append(f"call narrow_all(wide_{name}, {first}, {name}, status)")
                return f"{self.local('integer(long), allocatable', f'wide_{name}', '(:)')}, {count}"
            case "text", False, "":
                return f"c_text({declare('character(*)')})"
            case "text", True, "":
                letters = self.local(f"character(len({name}) + 1, c_char)", f"given_{name}")
                self.after.append(f"{SUCCEEDED} {declare('character(*)')} = "
                                  f"{letters}(:index({letters}, c_null_char) - 1)")
                return f"{letters}, len({letters}, long)"
            case "callback", _, "" if self.function.has_user:
                self.dummies.append(("type(tdbem_closure), pointer, intent(in)", "closure"))
                self.checks.append(f'check_closure(closure, "{argument.callback}")')
                return f"c_funloc(relay_{argument.callback}_with_user), c_loc(closure)"
            case "callback", _, "":
                self.dummies.append((f"procedure({argument.type})", name))
                return f"c_funloc(relay_{argument.callback}), as_user(c_funloc({name}))"
            case "callback", _, "optional":
                self.dummies.append((f"procedure({argument.type}), optional", name))
                for variable, target in ("relay", f"relay_{argument.callback}"), ("address", name):
                    self.before += [f"{self.local('type(c_funptr)', variable)} = c_null_funptr",
                                    f"if (present({name})) {variable} = c_funloc({target})"]
                return "relay, as_user(address)"
        raise self.function.irregular(argument, "irregular.f90")

    def keep_extent(self, handle: Argument) -> None:
        if f"tdbem_{self.function.name}" == f"{handle.type}_destroy":
            if components(self.interface, handle.type):
                self.after.append(f"{handle.dummy} = {handle.type}()")
        elif handle.keeps:
            component, value = f"{handle.dummy}%{handle.keeps[0]}", handle.keeps[1]
            asked = self.getter_call(value, component)
            self.after += [RETURN_IF_FAILED, f"if ({asked[0]} /= TDBEM_SUCCESS) {component} = 0"
                           if asked else f"{component} = {value}"]

    def statements(self) -> list[str]:
        call = f"c_{self.function.c_name}({', '.join(self.passed)})"
        if self.function.gives_text:
            return [f"call copy_text({call}, text)"]
        handle, *results = self.function.arguments
        getter = GETTERS.get(tuple(a.kind if a.is_result and not a.mark else "" for a in results))
        if (getter and handle.kind == "handle" and not handle.is_result and not self.checks
                and not any(result.from_one for result in results[1:])):
            first = [str(int(results[0].from_one))] if results[0].kind == "longs" else []
            passed = [f"c_{self.function.name}", self.passed[0], *first]
            return [f"status = {getter}({', '.join(passed + [a.dummy for a in results])})"]
        lines = [f"{SUCCEEDED} " * (i > 0) + f"status = {check}"
                 for i, check in enumerate(self.checks)]
        can_fail = any(line.endswith("status)") for line in self.before)
        lines += ["status = TDBEM_SUCCESS"] * (can_fail and not self.checks) + self.before
        lines += [RETURN_IF_FAILED] * (can_fail or bool(self.checks))
        return [*declarations(self.locals), *lines, f"status = {call}", *self.after]

    def comment(self) -> str:
        positions = [argument.dummy for argument in self.function.noted if argument.from_one]
        lists = {"Shapes": self.shapes, "Counted from 1": positions}
        return "".join(f"  ! {title}: {', '.join(items)}.\n"
                       for title, items in lists.items() if items)

    def text(self) -> str:
        function = self.function
        if function.prototype.result not in ("tdbem_status", "const char*"):
            raise Fault(f"tdbem_{function.name} must return a status or a static text")
        names = ", ".join(name.partition("(")[0] for _, name in self.dummies)
        head = f"integer function tdbem_{function.name}({names}) result(status)"
        variables = self.dummies
        if function.gives_text:
            head = f"function tdbem_{function.name}({names}) result(text)"
            variables = [*variables, ("character(:), allocatable", "text")]
        body = [*declarations(variables), *self.statements()]
        return self.comment() + block(head, body, "end function")


def components(interface: Interface, handle: str) -> list[str]:
    """The extents that handles of this type keep."""
    return sorted({argument.keeps[0] for function in interface.functions.values()
                   for argument in function.noted if argument.keeps and argument.type == handle})
