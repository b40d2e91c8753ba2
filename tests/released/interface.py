"""Prints, as JSON, the public interface of the museplan that is installed.

It covers Python's names, the commands' arguments, the keys of `--json` and the server's routes.
`interface.json` is what it printed for release 0.1.0. Run it in an empty folder.
"""

import dataclasses
import enum
import importlib
import inspect
import io
import json
import subprocess
import sys
from contextlib import redirect_stdout, suppress
from http.client import HTTPConnection
from pathlib import Path

import pydantic
import typer

from museplan import cli

MODULES = ("museplan", "museplan.museum", "museplan.touring", "museplan.up_engine")

TOY = "toy/domain.pddl toy/toy.pddl"
JSON_COMMANDS = (
    f"solve {TOY} --planner greedy --plan toy.plan",
    f"validate {TOY} toy.plan",
    f"relax {TOY} toy.plan --planner relaxer",
    f"moves {TOY} --by-encoding",
    "tour --minutes 20 --planner greedy",
    "trip invented --home oslo --visit rome --days 8 --planner mip",
    "search grid:2 --steps 2 --pod 0.5 --stay 0.5 --start 0 --object 3 --planner total-detection",
    "planners",
)

# The method, path and body of each request, by a name for it.
REQUESTS = {
    "page": ("GET", "/", None),
    "script": ("GET", "/index.js", None),
    "museum": ("GET", "/api/museum", None),
    "works": ("GET", "/api/works?q=storm", None),
    "tour": ("POST", "/api/tour", '{"minutes": 10, "must_see": ["14"]}'),
    "bad visitor": ("POST", "/api/tour", '{"minutes": -1}'),
}


def plain(default):
    """A default value as JSON holds it. One that is no plain data is only said to exist."""
    if isinstance(default, Path):
        return str(default)
    if isinstance(default, tuple | list | dict) and not default:
        return "<empty>"
    if isinstance(default, str | int | float | None):
        return default
    return "<object>"


def parameters_of(function):
    """Each parameter's position, if it has one, and its default, if it has one."""
    parameters = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        facts = {"required": parameter.default is parameter.empty}
        if parameter.kind is not parameter.KEYWORD_ONLY:
            facts["position"] = position
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            facts["keyword"] = True
        if not facts["required"]:
            facts["default"] = plain(parameter.default)
        parameters[parameter.name] = facts
    return parameters


def fields_of(cls):
    if dataclasses.is_dataclass(cls):
        return [field.name for field in dataclasses.fields(cls)]
    if issubclass(cls, pydantic.BaseModel):
        return list(cls.model_fields)
    return []


def describe_class(cls):
    members = dict.fromkeys(fields_of(cls), "attribute")
    own_classes = [base for base in cls.__mro__ if base.__module__.startswith("museplan")]
    for name in sorted({name for base in own_classes for name in vars(base)}):
        if name.startswith(("_", "model_")):  # Pydantic adds the latter.
            continue
        member = getattr(cls, name)
        if inspect.isfunction(member) or inspect.ismethod(member):
            members[name] = {"parameters": parameters_of(member)}
        else:
            members[name] = "attribute"

    if issubclass(cls, enum.Enum):
        return {"members": members | {member.name: member.value for member in cls}}
    return {"parameters": parameters_of(cls), "members": members}


def describe_module(module):
    names = {}
    for name in module.__all__:
        thing = getattr(module, name)
        if inspect.isclass(thing):
            names[name] = describe_class(thing)
        elif callable(thing):
            names[name] = {"parameters": parameters_of(thing)}
        else:
            names[name] = plain(thing)
    return names


def describe_command(command):
    parameters = {}
    arguments = 0
    for parameter in command.params:
        facts = {"required": parameter.required}
        if not parameter.required:
            facts["default"] = plain(parameter.default)
        if parameter.multiple:
            facts["repeats"] = True

        if parameter.param_type_name == "argument":
            arguments += 1
            parameters[f"argument {arguments}"] = facts
        else:
            facts["takes a value"] = not parameter.is_flag
            parameters |= dict.fromkeys([*parameter.opts, *parameter.secondary_opts], facts)
    return {"parameters": parameters}


def describe_commands():
    group = typer.main.get_command(cli.app)
    context = typer.Context(group)
    names = group.list_commands(context)
    return {name: describe_command(group.get_command(context, name)) for name in names}


def shape(value):
    """The keys and types of a JSON value. Of a list, the first item stands for all."""
    if isinstance(value, dict):
        return {key: shape(item) for key, item in value.items()}
    if isinstance(value, list):
        return {"list": True, "item": shape(value[0])} if value else {"list": True}
    if value is None:
        return "<null>"
    if isinstance(value, bool):
        return "boolean"
    return "text" if isinstance(value, str) else "number"


def output_of(command):
    """Run a command in this process, which saves starting Python for each."""
    sys.argv = ["museplan", *command.split()]
    with redirect_stdout(io.StringIO()) as output, suppress(SystemExit):
        cli.main()
    return output.getvalue()


def describe_json():
    output_of("generate toy --out toy")
    shapes = {}
    for command in JSON_COMMANDS:
        shapes[command.split()[0]] = shape(json.loads(output_of(f"{command} --json")))
    return shapes


def describe_response(address, method, path, body):
    connection = HTTPConnection(address, timeout=100)
    connection.request(method, path, body, {"Content-Type": "application/json"})
    response = connection.getresponse()
    content_type = response.headers.get_content_type()
    facts = {"request": f"{method} {path}", "code": response.status, "type": content_type}
    if content_type == "application/json":
        facts["body"] = shape(json.load(response))
    return facts


def describe_routes():
    command = [sys.executable, "-m", "museplan", "serve", "--port", "0", "--time-limit", "100"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = server.stderr.readline().strip().rpartition("http://")[2]
            assert address.startswith("127.0.0.1:"), address
            return {name: describe_response(address, *sent) for name, sent in REQUESTS.items()}
        finally:
            server.kill()


if __name__ == "__main__":
    interface = {
        "python": {name: describe_module(importlib.import_module(name)) for name in MODULES},
        "commands": describe_commands(),
        "routes": describe_routes(),
        "json": describe_json(),
    }
    print(json.dumps(interface, indent=1))
