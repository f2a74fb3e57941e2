"""What a change to the API, or to the programs' flags, would break."""
import re
import subprocess
import tempfile

from google.protobuf.descriptor_pb2 import FileDescriptorSet
from pentone.v1 import options_pb2

from . import BIN, ROOT, clean_environment

PROGRAMS = ("pentone", "config-store", "audio-relay", "selcall-decoder", "call-manager",
            "radio-gateway", "phone-gateway", "console-gateway")
SECONDS = {"": 1, "ms": 0.001, "s": 1, "m": 60, "h": 3600}


def describe(folder=ROOT / "proto"):
    with tempfile.NamedTemporaryFile() as output:
        subprocess.run(["protoc", "-I", folder, "--include_imports", "-o", output.name,
                        *sorted(folder.glob("pentone/v1/*.proto"))], check=True)
        return output.read()


def amount(text, otherwise):
    number, unit = re.fullmatch(r"(.*?)([a-z]*)", text).groups()
    return float(number) * SECONDS[unit] if text else otherwise


def promises(descriptors):
    """For each name: what must stay the same, and what may grow but not shrink."""
    found = {}

    def add_enums(scope, enums):
        for enum in enums:
            for value in enum.value:
                found[f"{scope}{enum.name}.{value.name}"] = {"number": value.number}, {}

    def add_messages(scope, messages, file):
        for message in messages:
            inner = f"{scope}{message.name}."
            found[inner[:-1]] = {"file": file}, {}
            add_enums(inner, message.enum_type)
            add_messages(inner, message.nested_type, file)
            for field in message.field:
                limits = field.options.Extensions[options_pb2.setting]
                oneof = field.HasField("oneof_index") and message.oneof_decl[field.oneof_index].name
                found[inner + field.name] = (
                    {"number": field.number, "type": (field.type, field.type_name, field.label),
                     "oneof": oneof, "JSON name": field.json_name, "default": limits.preset},
                    {"min": -amount(limits.min, -1e99), "max": amount(limits.max, 1e99),
                     "max_items": limits.max_items or 1e99, "required": not limits.required,
                     "output_only": not limits.output_only})

    for file in FileDescriptorSet.FromString(descriptors).file:
        if file.package != "pentone.v1":
            continue
        add_enums("", file.enum_type)
        add_messages("", file.message_type, file.name)
        for service in file.service:
            for method in service.method:
                access = method.options.Extensions[options_pb2.access]
                found[f"{service.name}.{method.name}"] = (
                    {"request": (method.input_type, method.client_streaming),
                     "response": (method.output_type, method.server_streaming)},
                    {"roles": set(access.roles), "between_zones": access.between_zones})
    return found


def breaks(old_descriptors, new_descriptors):
    old, new = promises(old_descriptors), promises(new_descriptors)
    found = [f"{name} is gone" for name in old if name not in new]
    for name, (same, room) in new.items():
        if name in old:
            found += [f"{name}: {what} has changed" for what in same
                      if same[what] != old[name][0][what]]
            found += [f"{name}: {what} is stricter" for what in room
                      if not room[what] >= old[name][1][what]]
        elif not room.get("required", True) and name.rpartition(".")[0] in old:
            found.append(f"{name} is new, and required")
    return found


def flags(*command):
    """Each subcommand, option and variable that `--help` names, on a line with its command."""
    if not command:
        return [line for program in PROGRAMS for line in flags(program)]
    text = subprocess.run([BIN / command[0], *command[1:], "--help"], capture_output=True,
                          text=True, check=True, env=clean_environment()).stdout
    options, _, subcommands = text.partition("\nSubcommands:\n")
    names = [name for group in re.findall(r"^ +(-[-\w,]+)", options, re.MULTILINE)
             for name in group.split(",") if name not in ("-h", "--help")]
    names += re.findall(r"Env:(\w+)", options)
    lines = [" ".join((*command, *sorted(set(names))))]
    for name in re.findall(r"^  ([a-z][-\w]*)", subcommands.split("\n\n")[0], re.MULTILINE):
        lines += flags(*command, name)
    return lines
