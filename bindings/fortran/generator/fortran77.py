"""The FORTRAN 77 subroutines, which are C++."""

import re
import subprocess

from functions import GENERATED, ROOT, Argument, Function, Interface

FOLDER = ROOT / "bindings" / "fortran" / "f77"


def conversion(function: Function, argument: Argument) -> tuple[str, str]:
    """How the subroutine declares an argument, and what it passes to C."""
    name, length = argument.name, f"{argument.name}_length"
    first = ", First::one" if argument.from_one else ""
    const = "" if argument.is_result else "const "
    passed = f"&{name}" if argument.is_result else name
    is_wide = argument.mark == "int64"
    match argument.kind, argument.is_result:
        case "handle", _:
            handle = "Pair" if argument.type == "tdbem_decomposition" else f"{argument.type}&"
            return f"{handle} {name}", passed
        case "address", _:
            return f"{argument.type}*& {name}", passed
        case "real", is_result:
            return f"{'double&' if is_result else 'Real'} {name}", passed
        case "long", _ if is_wide:
            return f"{const}int64_t& {name}", passed
        case "int" | "long", False:
            return f"Integer {name}", f"from_one({name})" if argument.from_one else name
        case "int", True:
            return f"int& {name}", passed
        case "long", True:
            return f"int& {name}", f"Out({name}{first})"
        case "reals", _ if not argument.mark:
            return f"{const}double* {name}, Integer {length}", f"{name}, {length}"
        case "longs", is_result if not argument.mark:
            return (f"{const}int* {name}, Integer {length}",
                    f"{'Out' if is_result else 'In'}({name}, {length}{first}), {length}")
        case "text", False if not argument.mark:
            return f"const char* {name}", f"Text({name}, {name}_size)"
        case "text", True if not argument.mark:
            return f"char* {name}", f"TextOut({name}, {name}_size), TextOut::length({name}_size)"
        case "callback", _:
            procedure = argument.callback.title().replace("_", "")
            if function.has_user:
                return (f"{procedure}WithUser* {name}, void* user",
                        f"relay_{argument.callback}<Closure<{procedure}WithUser>>, "
                        f"WithUser({name}, user)")
            return (f"{procedure}* {name}",
                    f"relay_{argument.callback}<{procedure}>, as_user({name})")
    raise function.irregular(argument, "f77/irregular.cpp")


def subroutine(function: Function) -> str:
    name = f"tdbem_{function.c_name}"
    conversions = [conversion(function, argument) for argument in function.arguments]
    declared = [declaration for declaration, _ in conversions]
    passed = ", ".join(expression for _, expression in conversions)
    sizes = [f"size_t {a.name}_size" for a in function.arguments if a.kind == "text"]
    if function.gives_text:
        declared, sizes = [*declared, "char* text"], [*sizes, "size_t text_size"]
        body = f"put_text({name}({passed}), text, text_size); ierr = TDBEM_SUCCESS;"
    elif re.search(r"\b(In|Out|Text|TextOut|WithUser)\(", passed):
        body = f"ierr = call({name}, {passed});"
    else:
        body = f"ierr = {name}({passed});"
    head = ", ".join([f"tdbem_{function.name}", function.short_name.lower(), *declared,
                      "Status ierr", *sizes])
    return f"TDBEM_F77({head}) {{ {body} }}"


def subroutines(interface: Interface, library: str) -> str:
    irregular = re.findall(r"TDBEM_F77\(tdbem_(\w+)", (FOLDER / "irregular.cpp").read_text())
    functions = [function for function in interface.functions.values()
                 if function.library == library and function.name not in irregular]
    includes = {f"#include <tdbem/{function.header}>\n" for function in functions}
    parts = [f"// {GENERATED}\n" + "".join(sorted(includes)), '#include "callbacks.hpp"',
             "using namespace tdbem::f77;", *map(subroutine, functions)]
    return subprocess.run(["clang-format"], input="\n\n".join(parts) + "\n", cwd=FOLDER, text=True,
                          check=True, stdout=subprocess.PIPE).stdout
