#!/usr/bin/python3
"""Writes the API and site references from the comments and options in the .proto files."""
import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from google.protobuf import message_factory  # type: ignore[import]
from google.protobuf.descriptor_pb2 import (  # type: ignore[import]
    FieldDescriptorProto as Field, FileDescriptorSet)

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ".pentone.v1."
API_PAGE, SITE_PAGE = "api-reference.md", "site-reference.md"
ORIGIN = "`scripts/reference.py` writes this page from the [`.proto` files](../proto/pentone/v1)."
SERVICES = ("CallManager", "AudioRelay", "ConfigStore", "Journal", "SelcallDecoder")
YAML_TYPES = {"string": "text", "bool": "true or false", "float": "number", "double": "number",
              "int32": "integer", "uint32": "integer", "int64": "integer", "Duration": "time"}


@dataclass
class Part:
    """A message, an enum or a service; or one of their fields, values or methods."""
    proto: Any
    comment: str
    members: list["Part"]

    @property
    def name(self) -> str:
        return str(self.proto.name)


class Api:
    def __init__(self, folder: Path) -> None:
        with tempfile.NamedTemporaryFile() as output:
            subprocess.run(["protoc", "-I", folder, "--include_imports", "--include_source_info",
                            "-o", output.name, *sorted(folder.glob("pentone/v1/*.proto"))],
                           check=True)
            files = FileDescriptorSet.FromString(output.read()).file
        self.classes: Any = message_factory.GetMessages(files)
        self.messages: dict[str, Part] = {}
        self.enums: dict[str, Part] = {}
        self.services: dict[str, Part] = {}
        for file in files:
            if file.package == PACKAGE.strip("."):
                self.comments = {tuple(place.path): " ".join(place.leading_comments.split())
                                 for place in file.source_code_info.location}
                self._add(self.services, "", (6,), file.service, "method")
                self._add(self.enums, "", (5,), file.enum_type, "value")
                self._add(self.messages, "", (4,), file.message_type, "field")

    def _add(self, parts: dict[str, Part], scope: str, path: tuple[int, ...], protos: Any,
             members: str) -> None:
        for index, proto in enumerate(protos):
            own, name = (*path, index), scope + proto.name
            parts[name] = Part(proto, self.comments.get(own, ""), [
                Part(member, self.comments.get((*own, 2, place), ""), [])
                for place, member in enumerate(getattr(proto, members))])
            if members == "field":
                self._add(self.enums, name + ".", (*own, 4), proto.enum_type, "value")
                self._add(self.messages, name + ".", (*own, 3), proto.nested_type, "field")

    def option(self, part: Part, name: str) -> Any:
        """Pentone's own option on a field or a method, which is empty if it has none."""
        kind = self.classes[part.proto.options.DESCRIPTOR.full_name]
        options = kind.FromString(part.proto.options.SerializeToString())
        return options.Extensions[kind.DESCRIPTOR.file.pool.FindExtensionByName(PACKAGE[1:] + name)]

    def is_map(self, name: str) -> bool:
        return name in self.messages and self.messages[name].proto.options.map_entry

    def site_types(self, name: str = "Site") -> Iterator[str]:
        yield name
        for field in self.messages[name].members if name in self.messages else ():
            inner = type_of(field)
            known = inner in self.messages or inner in self.enums
            if known and not self.option(field, "setting").output_only:
                yield from self.site_types(inner)

    def uncommented(self) -> list[str]:
        parts = {**self.services, **self.messages}
        return [f"{name}.{part.name}" for name, whole in parts.items() if not self.is_map(name)
                for part in (whole, *whole.members) if not part.comment]


def type_of(field: Part) -> str:
    name: str = field.proto.type_name or Field.Type.Name(field.proto.type).lower()
    return name.removeprefix(PACKAGE).removeprefix(".google.protobuf.").removeprefix("type_")


def spelling(enum: str, value: str) -> str:
    prefix = re.sub(r"(?<=.)([A-Z])", r"_\1", enum.rpartition(".")[2]).upper() + "_"
    return value.removeprefix(prefix).lower()


def table(heads: list[str], rows: list[list[str]]) -> list[str]:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"
             for row in (heads, *rows)]
    return [lines[0], "|---" * len(heads) + "|", *lines[1:], ""] if rows else []


class Page:
    """The types of the API, or those of a site as YAML spells them."""

    def __init__(self, api: Api, for_site: bool) -> None:
        self.api, self.for_site = api, for_site
        self.in_site = list(dict.fromkeys(api.site_types()))

    def refer(self, name: str) -> str:
        if self.api.is_map(name):
            return "map of {} to {}".format(
                *(self.refer(type_of(each)) for each in self.api.messages[name].members))
        if name in self.api.messages or name in self.api.enums:
            return f"[{name}](#{name.replace('.', '').lower()})"
        return YAML_TYPES.get(name, name) if self.for_site else name

    def limits(self, whole: Part, field: Part) -> str:
        setting, proto = self.api.option(field, "setting"), field.proto
        unit = {"string": " characters", "bytes": " bytes"}.get(type_of(field), "")
        choice = proto.HasField("oneof_index") and not proto.proto3_optional
        notes = ["required" * setting.required, "output only" * setting.output_only,
                 choice and f"one *{whole.proto.oneof_decl[proto.oneof_index].name}* only",
                 setting.preset and f"default `{setting.preset}`",
                 setting.min and f"from {setting.min}",
                 setting.max and f"up to {setting.max}{unit}",
                 setting.max_items and f"up to {setting.max_items} items"]
        return ", ".join(note for note in notes if note)

    def message(self, name: str) -> list[str]:
        whole, rows = self.api.messages[name], []
        for field in whole.members:
            if self.for_site and self.api.option(field, "setting").output_only:
                continue
            inner = type_of(field)
            many = field.proto.label == Field.LABEL_REPEATED and not self.api.is_map(inner)
            rows.append([f"`{field.name}`", "list of " * many + self.refer(inner), field.comment,
                         self.limits(whole, field)])
        heads = ["Key" if self.for_site else "Field", "Type", "Meaning", "Limits"]
        return [f"### {name}", "", whole.comment, "", *table(heads, rows)]

    def enum(self, name: str) -> list[str]:
        whole = self.api.enums[name]
        rows = [[f"`{spelling(name, value.name) if self.for_site else value.name}`", value.comment]
                for value in whole.members if value.proto.number or value.comment]
        return [f"### {name}", "", whole.comment, "", *table(["Value", "Meaning"], rows)]

    def service(self, name: str) -> list[str]:
        whole = self.api.services[name]
        lines = [f"## {name}", "", whole.comment, ""]
        role = self.api.enums["Role"].proto.value
        rows = []
        for method in whole.members:
            proto = method.proto
            ends = ["stream of " * streams + self.refer(kind.rpartition(".")[2])
                    for streams, kind in ((proto.client_streaming, proto.input_type),
                                          (proto.server_streaming, proto.output_type))]
            roles = [spelling("Role", role[each].name)
                     for each in self.api.option(method, "access").roles]
            rows.append([f"`{method.name}`", *ends, method.comment, ", ".join(["admin", *roles])])
        return lines + table(["Method", "Takes", "Gives", "Does", "Roles"], rows)

    def text(self) -> str:
        api = self.api
        if self.for_site:
            names = self.in_site
            lines = ["# Site reference", "", "Every key of a [site](site.md). " + ORIGIN, ""]
        else:
            names = sorted({*api.messages, *api.enums})
            lines = ["# API reference", "", "Everything in the [API](api.md). " + ORIGIN, ""]
            for service in (*SERVICES, *sorted(set(api.services) - set(SERVICES))):
                lines += self.service(service)
        lines += ["## Types", ""]
        for name in names:
            if not api.is_map(name):
                lines += self.message(name) if name in api.messages else self.enum(name)
        return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--proto", type=Path, default=ROOT / "proto", metavar="DIR")
    parser.add_argument("--output", type=Path, default=ROOT / "docs", metavar="DIR")
    options = parser.parse_args()
    api = Api(options.proto)
    if api.uncommented():
        print("These have no comment:", ", ".join(api.uncommented()), file=sys.stderr)
        return 1
    for name, for_site in ((API_PAGE, False), (SITE_PAGE, True)):
        (options.output / name).write_text(Page(api, for_site).text())
    return 0


if __name__ == "__main__":
    sys.exit(main())
