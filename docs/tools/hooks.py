"""MkDocs hooks that add the gallery, the command reference, and linked files from outside docs/.

A link is written as it works in the repository, and is turned here into one that works on the site.
"""

import os
import re
from pathlib import Path

import commands
import notebooks
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

import hcluster_mpi

ROOT = notebooks.ROOT
DOCS = ROOT / "docs"
LINK = re.compile(r"(?<=\]\()(?![a-z]+:)[^)#\s]+")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    def add(uri: str, source: Path) -> None:
        unlisted = (
            InclusionLevel.NOT_IN_NAV if uri.startswith("project/") else InclusionLevel.INCLUDED
        )
        files.append(File.generated(config, uri, abs_src_path=str(source), inclusion=unlisted))

    for script in notebooks.SCRIPTS:
        page = notebooks.current_page(script)
        add(_uri(script), page)
        for path in [script, *page.parent.glob("*.png")]:
            add(f"examples/{script.stem}/{path.name}", path)
    pages = list(DOCS.glob("*.md"))
    while pages:
        page = pages.pop()
        for link in LINK.findall(page.read_text(encoding="utf-8")):
            target = (page.parent / link).resolve()
            if target.is_file() and files.get_file_from_path(_uri(target)) is None:
                add(_uri(target), target)
                pages += [target] * (target.suffix == ".md")
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    uri = Path(page.file.src_uri)
    is_example = uri.parts[0] == "examples"
    folder = ROOT / "examples" if is_example else Path(page.file.abs_src_path).parent

    def relinked(link: re.Match[str]) -> str:
        target = (folder / link[0]).resolve()
        return os.path.relpath(_uri(target), uri.parent) if target.is_file() else link[0]

    markdown = LINK.sub(relinked, markdown)
    if is_example:
        markdown += f"\n\n[Download this script]({uri.stem}/{uri.stem}.py){{ .md-button download }}"
    return markdown.replace("<!-- commands -->", commands.reference())


def on_page_content(html: str, page: Page, **_: object) -> str:
    """Link each mention of a public name to its entry in the reference."""
    reference = os.path.relpath("api.html", Path(page.file.dest_uri).parent)
    # A plain word, such as `plot`, may as well mean a command.
    names = "|".join(n for n in hcluster_mpi.__all__ if not n.isalpha() or not n.islower())

    def linked(found: re.Match[str]) -> str:
        return (
            f'<a href="{reference}#hcluster_mpi.{found[2]}">{found[0]}</a>'
            if found[2]
            else found[0]
        )

    return re.sub(
        rf"(?s)<(a|b|h\d|pre|autoref)\b.*?</\1>|<code>(?!_)({names})</code>", linked, html
    )


def _uri(path: Path) -> str:
    """Where a file of the repository stands on the site."""
    if path in notebooks.SCRIPTS:
        return f"examples/{path.stem}.md"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    # MkDocs leaves out hidden files, and a browser shows plain text.
    name = path.relative_to(ROOT).as_posix().lstrip(".")
    return f"project/{name}" if path.suffix in (".md", ".png") else f"project/{name}.txt"
