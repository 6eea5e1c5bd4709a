"""Send a user's function to workers as it is now, and not as they once imported it."""

import pickle
import site
import sys
import sysconfig
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from types import ModuleType

from ..errors import InputError
from ..model.algebra import Quantity


class Sendable:
    """A function that travels as code, together with what it uses from the user's own modules."""

    def __init__(self, name: str, function: Callable[..., Quantity]) -> None:
        self.name, self.__wrapped__ = name, function

    def __call__(self, **arguments: Quantity) -> Quantity:
        return self.__wrapped__(**arguments)

    def __reduce__(self) -> tuple[object, ...]:
        return _received, (self.name, self._pickled, _bytecode(self.__wrapped__))

    @cached_property
    def _pickled(self) -> bytes:
        import cloudpickle

        registered = cloudpickle.list_registry_pickle_by_value()
        modules = [module for module in _users_modules() if module.__name__ not in registered]
        try:
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
            return bytes(cloudpickle.dumps(self.__wrapped__))
        except Exception as error:
            cause = error
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)
        try:
            # A worker can still import a module that holds, say, an open file.
            return bytes(cloudpickle.dumps(self.__wrapped__))
        except Exception:
            raise _cannot_send(self.name, str(cause)) from cause


def _received(name: str, pickled: bytes, bytecode: str) -> Sendable:
    function = pickle.loads(pickled)
    sendable = Sendable(name, function)
    vars(sendable)["_pickled"] = pickled

    def refuse(**arguments: Quantity) -> Quantity:
        raise _cannot_send(name, "they have imported another version of it")

    if _bytecode(function) != bytecode:
        sendable.__wrapped__ = refuse
    return sendable


def _cannot_send(name: str, cause: str) -> InputError:
    return InputError(
        f"The process {name} cannot be sent to the workers ({cause}). Run with jobs=1, or keep "
        "open files, locks and connections out of the function."
    )


def _bytecode(function: object) -> str:
    """What tells one version of a function from another."""
    code = getattr(function, "__code__", None)
    if code is None:
        return ""
    numbers = [constant for constant in code.co_consts if isinstance(constant, int | float)]
    return repr((code.co_code, code.co_names, numbers))


def _users_modules() -> list[ModuleType]:
    """The imported modules that are neither installed nor part of this package."""
    installed = (
        *(sysconfig.get_path(kind) for kind in ("stdlib", "platstdlib", "purelib", "platlib")),
        *(*site.getsitepackages(), site.getusersitepackages(), str(Path(__file__).parents[1])),
    )
    return [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType and module.__name__ == name
        if (file := vars(module).get("__file__") or "").endswith(".py")
        if not file.startswith(installed)
    ]
