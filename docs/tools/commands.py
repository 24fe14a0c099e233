"""The command reference, as Markdown, from the parser itself."""

import argparse
import html
import re

from hcluster_mpi.cli.parser import _add_commands


def reference() -> str:
    commands = argparse.ArgumentParser(prog="hcluster").add_subparsers()
    _add_commands(commands)
    lines = ["| Command | What it does |", "| --- | --- |"]
    for entry in commands._get_subactions():
        lines.append(f"| [`{entry.dest}`](#hcluster-{entry.dest}) | {_sentence(entry.help)} |")
    for parser in commands.choices.values():
        lines += _command(parser)
    return "\n".join(lines)


def _command(parser: argparse.ArgumentParser) -> list[str]:
    formatter = argparse.HelpFormatter(parser.prog, width=1000)
    needed = [_spelled(action, -1) for action in parser._actions if action.required]
    optional = [f"[{_spelled(it)}]" for it in parser._get_positional_actions() if not it.required]
    usage = " ".join([parser.prog, *optional, *needed, "[options]"])
    lines = ["", f"## {parser.prog}", "", _sentence(parser.description), "", f"```sh\n{usage}\n```"]
    for group in parser._action_groups:
        actions = [it for it in group._group_actions if it.help != argparse.SUPPRESS]
        if rows := [_row(formatter, action) for action in actions if action.dest != "help"]:
            title = _sentence(group.title).rstrip(".")
            lines += [
                "",
                _sentence(group.description),
                "",
                f"| {title} | |",
                "| --- | --- |",
                *rows,
            ]
    if parser.epilog:
        lines += ["", f"```text\n{parser.epilog}\n```"]
    return lines


def _spelled(action: argparse.Action, first: int = 0) -> str:
    value = action.metavar or "|".join(action.choices or [action.dest.upper()])
    return f"{', '.join(action.option_strings[first:])} {value * (action.nargs != 0)}".strip()


def _row(formatter: argparse.HelpFormatter, action: argparse.Action) -> str:
    name = html.escape(_spelled(action)).replace("|", "&#124;<wbr>")
    meaning = _sentence(formatter._expand_help(action) if action.help else "")
    return f"| <code>{name}</code> | {meaning.replace('|', '&#124;')} |"


def _sentence(text: str | None) -> str:
    if not text:
        return ""
    text = html.escape(" ".join(text.split()), quote=False).rstrip(".")
    text = re.sub(r"(?<![\w`-])--[a-z-]+", r"`\g<0>`", text)
    return f"{text[0].upper()}{text[1:]}."
