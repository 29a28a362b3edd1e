"""The C API, with each argument checked against its declaration."""

import ctypes
import functools
import operator
import os
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import ArgumentError, Error
from .headers import Declarations, Parameter, Prototype, locate
from .interrupts import deferred_exceptions, pending

Array = NDArray[Any]
SCALARS: dict[str, Any] = {"double": ctypes.c_double, "float": ctypes.c_float,
                           "int64_t": ctypes.c_int64, "void": None}


def as_any_array(values: object, name: str) -> Array:
    try:
        return np.asarray(values)
    except ValueError as error:
        raise ArgumentError(f"`{name}` is not an array: {error}") from None


def as_array(values: object, name: str, dtype: Any = np.float64) -> Array:
    """Contiguous and of this type, which must hold the values: complex numbers are not real."""
    array = as_any_array(values, name)
    if array.size > 0 and array.dtype.kind not in ("iu" if dtype == np.int64 else "iuf"):
        wanted = "whole" if dtype == np.int64 else "real"
        raise ArgumentError(f"`{name}` must hold {wanted} numbers, not {array.dtype}")
    return np.require(array, dtype, ["C", "A", "E"])


def as_rows(values: object, name: str, width: int) -> Array:
    """One row may stand alone. A transposed array is refused, since its length would fit."""
    array = as_array(values, name)
    if array.ndim not in (1, 2) or array.shape[-1] != width:
        raise ArgumentError(f"`{name}` must have the shape (n, {width}), not {array.shape}")
    return array.reshape(-1, width)


def as_vector(values: object, name: str) -> Array:
    array = as_array(values, name)
    if array.ndim > 1:
        raise ArgumentError(f"`{name}` must have one dimension, not the shape {array.shape}")
    return array.reshape(-1)


class Handle:
    """An object of the C library, which is destroyed with the last reference to it."""

    def __init__(self, kind: str, address: int, destroy: Any) -> None:
        self.kind, self.address = kind, address
        self.lock = threading.RLock()
        # Objects copy their callbacks from one another, so each keeps all that it has met.
        self.callbacks: dict[int, Any] = {}
        weakref.finalize(self, destroy, ctypes.byref(ctypes.c_void_p(address))).atexit = False

    def __reduce__(self) -> Any:
        raise ArgumentError(f"a {self.kind} cannot be copied or leave its process")


def scalar_type(parameter: Parameter) -> Any:
    return SCALARS.get(parameter.type, ctypes.c_int)


def scalar(parameter: Parameter, value: Any) -> Any:
    try:
        if isinstance(value, (str, bytes, np.complexfloating)):
            raise TypeError
        if parameter.type == "double":
            return ctypes.c_double(float(value))
        converted = scalar_type(parameter)(operator.index(value))
        if converted.value == value:
            return converted
    except (TypeError, OverflowError):
        pass
    wanted = "real number" if parameter.type == "double" else f"whole number ({parameter.type})"
    raise ArgumentError(f"`{parameter.name}` must be a {wanted}, not {value!r}")


def encoded(name: str, value: Any) -> bytes:
    if not isinstance(value, (str, bytes, os.PathLike)) or b"\0" in os.fsencode(value):
        raise ArgumentError(f"`{name}` must be text without a null, not {value!r}")
    return os.fsencode(value)


def array_argument(parameter: Parameter, value: Any) -> Array:
    dtype: Any = np.uint8 if parameter.type == "char" else np.dtype(scalar_type(parameter)).type
    if parameter.is_const:
        return as_array(value, parameter.name, dtype)
    if not (isinstance(value, np.ndarray) and value.dtype == dtype and value.flags.carray):
        raise ArgumentError(f"`{parameter.name}` must be a writable C array of {dtype.__name__}")
    return value


def callback_argument(prototype: Prototype, function: Any) -> Any:
    """The function gets no `user`. After an exception, each callback tells the library to stop."""
    if function is None:
        return None
    failure: Any = {"double": float("nan"), "int": 1, "void": None}[prototype.result]

    def relay(*arguments: Any) -> Any:
        try:
            if pending.exception is None:
                result = function(*(value.decode(errors="replace") if isinstance(value, bytes)
                                    else value for value in arguments[:-1]))
                return failure if failure is None else type(failure)(result or 0)
        except BaseException as exception:
            pending.keep(exception)
        return failure

    def type_of(parameter: Parameter) -> Any:
        if parameter.type in ("char", "void"):
            return ctypes.c_char_p if parameter.type == "char" else ctypes.c_void_p
        kind = scalar_type(parameter)
        return ctypes.POINTER(kind) if parameter.is_pointer else kind
    return ctypes.CFUNCTYPE(SCALARS.get(prototype.result, ctypes.c_int),
                            *map(type_of, prototype.parameters))(relay)


class Call:
    """The arguments of one call as C takes them, and the places of its results."""

    def __init__(self, declarations: Declarations, name: str, given: tuple[Any, ...]) -> None:
        self.declarations = declarations
        self.arguments: list[Any] = []
        self.results: list[tuple[str, Any]] = []
        self.handles: list[Handle] = []
        self.callbacks: dict[int, Any] = {}
        parameters = declarations.functions[name].parameters
        names = [parameter.name for parameter in parameters]
        left = iter(given)
        try:
            for parameter in parameters:
                if parameter.name.removesuffix("_length") not in set(names) - {parameter.name}:
                    self.add(parameter, parameter.name + "_length" in names, left)
        except StopIteration:
            raise ArgumentError(f"tdbem_{name} needs `{parameter.name}` too") from None
        if list(left):
            raise ArgumentError(f"tdbem_{name} takes fewer than {len(given)} arguments")

    def add(self, parameter: Parameter, is_array: bool, left: Iterator[Any]) -> None:
        is_handle = parameter.type in self.declarations.handles
        if is_array:
            array = array_argument(parameter, next(left))
            self.arguments += [array.ctypes.data_as(ctypes.c_void_p), ctypes.c_int64(array.size)]
        elif parameter.type == "void":
            self.arguments.append(None)
        elif parameter.type == "char":
            self.arguments.append(encoded(parameter.name, next(left)))
        elif parameter.is_pointer:
            result = ctypes.c_void_p() if is_handle else scalar_type(parameter)()
            self.results.append((parameter.type, result))
            self.arguments.append(ctypes.byref(result))
        elif is_handle:
            handle = next(left)
            if not isinstance(handle, Handle) or handle.kind != parameter.type:
                raise ArgumentError(f"`{parameter.name}` must be a {parameter.type}")
            self.handles.append(handle)
            self.callbacks |= handle.callbacks
            self.arguments.append(ctypes.c_void_p(handle.address))
        elif parameter.type in self.declarations.callbacks:
            callback = callback_argument(self.declarations.callbacks[parameter.type], next(left))
            self.callbacks[id(callback)] = callback
            self.arguments.append(callback)
        else:
            self.arguments.append(scalar(parameter, next(left)))


class Library:
    """Each function tdbem_x of the C API is the attribute `x`, and each constant TDBEM_X is `X`.

    An array stands for a pointer and its length, and one for results must be given. A pointer to
    one number or to a new handle is left out, and its value is returned. A failure raises
    tdbem.Error. Handles destroy themselves, and the interpreter's lock is free during each call.
    """

    @functools.cached_property
    def _declarations(self) -> Declarations:
        return Declarations(locate()[0])

    @functools.cached_property
    def _shared(self) -> ctypes.CDLL:
        ctypes.CDLL(str(locate()[1] / "libtdbem.so.1"))
        return ctypes.CDLL(str(locate()[1] / "libtdbem_io.so.1"))

    def __dir__(self) -> list[str]:
        return [*(name for name in self._declarations.functions if not name.endswith("_destroy")),
                *self._declarations.constants]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in dir(self):
            raise AttributeError(f"the C API has no '{name}'")
        value: Any = self._declarations.constants.get(name)
        if value is None:
            prototype = self._declarations.functions[name]
            function = self._shared[f"tdbem_{name}"]
            function.restype = ctypes.c_char_p if "char" in prototype.result else ctypes.c_int
            value = functools.partial(self._call, name, function)
            value.__doc__ = prototype.comment.strip()
        setattr(self, name, value)
        return value

    def _call(self, name: str, function: Any, *given: Any) -> Any:
        call = Call(self._declarations, name, given)
        with ExitStack() as stack:
            for handle in sorted(call.handles, key=id):
                stack.enter_context(handle.lock)
            stack.enter_context(deferred_exceptions())  # Last, so that Ctrl-C ends a wait.
            if call.handles:
                call.handles[0].callbacks |= call.callbacks
            status = function(*call.arguments)
            if isinstance(status, bytes):
                return status.decode(errors="replace")
            if status != 0:
                error = (ArgumentError if status == 1 else Error)(self.last_error())
                error.status = status
                raise error
            results = [self._result(kind, result.value, call) for kind, result in call.results]
        return tuple(results) if len(results) > 1 else results[0] if results else None

    def _result(self, kind: str, value: Any, call: Call) -> Any:
        if kind not in self._declarations.handles:
            return value
        handle = Handle(kind, value, self._shared[f"{kind}_destroy"])
        handle.callbacks |= call.callbacks
        return handle


capi = Library()


def filled(function: Callable[..., Any], shape: int | tuple[int, ...], *arguments: Any,
           dtype: Any = np.float64) -> Array:
    """Calls a function whose last argument is an array for its result."""
    values = np.empty(shape, dtype)
    function(*arguments, values.view(np.float64) if dtype == np.complex128 else values)
    return values


def text_of(function: Callable[..., Any], length: int, *arguments: Any) -> str:
    letters = filled(function, length, *arguments, dtype=np.uint8).tobytes()
    return letters.partition(b"\0")[0].decode(errors="replace")


class Closable:
    """Frees its C object when it is closed, leaves a `with` block, or has no reference left."""

    _handle: Handle | None

    @property
    def handle(self) -> Handle:
        """The C object, for the functions of tdbem.capi."""
        if self._handle is None:
            raise ArgumentError(f"the {type(self).__name__} has been closed")
        return self._handle

    def close(self) -> None:
        """A call that another thread is making still ends as usual."""
        self._handle = None

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
