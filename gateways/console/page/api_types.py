#!/usr/bin/python3
"""Prints TypeScript declarations for protobuf messages as JSON, for the page's type check.

usage: api_types.py DESCRIPTOR_SET
"""
import sys
from pathlib import Path
from typing import Any, Iterator

from google.protobuf import descriptor_pb2  # type: ignore[import]

Field = descriptor_pb2.FieldDescriptorProto
AS_TEXT = {Field.TYPE_STRING, Field.TYPE_BYTES, Field.TYPE_INT64, Field.TYPE_UINT64}


def name_of(full_name: str) -> str:
    """`.pentone.v1.Call.Kind` is `Call_Kind`."""
    if full_name == ".google.protobuf.Empty":
        return "Record<string, never>"
    if full_name.startswith(".google.protobuf."):
        return "string"
    return "_".join(full_name.split(".")[3:])


def type_of(field: Any) -> str:
    if field.type_name:
        return name_of(field.type_name)
    if field.type == Field.TYPE_BOOL:
        return "boolean"
    return "string" if field.type in AS_TEXT else "number"


def member(field: Any, maps: dict[str, Any]) -> str:
    entry = maps.get(type_of(field))
    if entry is not None:
        return f"{field.json_name}: Record<string, {type_of(entry.field[1])}>;"
    if field.label == Field.LABEL_REPEATED:
        return f"{field.json_name}: {type_of(field)}[];"
    absent = field.type == Field.TYPE_MESSAGE or field.HasField("oneof_index")
    return f"{field.json_name}{'?' if absent else ''}: {type_of(field)};"


def declare(prefix: str, messages: Any, enums: Any) -> Iterator[str]:
    for enum in enums:
        values = " | ".join(f'"{value.name}"' for value in enum.value)
        yield f"export type {prefix}{enum.name} = {values};"
    for message in messages:
        name = prefix + message.name
        maps = {f"{name}_{inner.name}": inner for inner in message.nested_type
                if inner.options.map_entry}
        members = " ".join(member(field, maps) for field in message.field)
        yield f"export interface {name} {{ {members} }}"
        yield from declare(name + "_", message.nested_type, message.enum_type)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    described = descriptor_pb2.FileDescriptorSet.FromString(Path(sys.argv[1]).read_bytes())
    for file in described.file:
        print(*declare("", file.message_type, file.enum_type), sep="\n")
        for service in file.service:
            for method in service.method:
                if not method.server_streaming:
                    print(f'export interface Methods {{ "{service.name}.{method.name}": {{ request:'
                          f" {name_of(method.input_type)}; response: {name_of(method.output_type)}"
                          " } }")


if __name__ == "__main__":
    main()
