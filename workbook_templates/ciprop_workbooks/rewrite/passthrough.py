"""What openpyxl drops from a workbook, and must be copied from the old file into the new one as it stands."""

import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from xml.sax.saxutils import escape, quoteattr, unescape

from defusedxml.ElementTree import fromstring
from openpyxl.packaging.relationship import Relationship, get_dependents, get_rels_path

CONTENT_TYPES, WORKBOOK_LINKS, _PACKAGE_LINKS = "[Content_Types].xml", "xl/_rels/workbook.xml.rels", "_rels/.rels"
# Where add-ins keep what is theirs, as xlwings Lite does its code.
_OF_ADD_INS = ("xl/webextensions/", "customXml/")
_AUTHORS_OF_THREADS = "xl/persons/"
THREADS, COMMENTS = "threadedComment", "comments"
_EXTENSION = r"<extLst\b(?:(?!<extLst\b).)*?</extLst>"
_SHEETS_EXTENSION = re.compile(rf"({_EXTENSION})\s*</worksheet>", re.DOTALL)
# A data bar is a rule of the older kind, with an extension that ties it to its newer half.
_RULES_EXTENSION = re.compile(
    rf'<cfRule [^>]*\bpriority="(\d+)"[^>]*(?<!/)>(?:(?!</cfRule>).)*?({_EXTENSION})\s*</cfRule>', re.DOTALL
)
_NO_LINKS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"></Relationships>'


def links_in(package: zipfile.ZipFile, links_part: str) -> list[Relationship]:
    """Read a part's relationships. Their targets are paths from the root of the package."""
    return list(get_dependents(package, links_part)) if links_part in package.namelist() else []


def links_of(package: zipfile.ZipFile, part: str, kind: str) -> list[Relationship]:
    return [link for link in links_in(package, get_rels_path(part)) if link.Type.endswith(f"/{kind}")]


def has_other_extensions(xml: str) -> bool:
    """Say whether a sheet has a newer feature in a place where `Extensions` does not look."""
    return xml.count("<extLst") > len(_SHEETS_EXTENSION.findall(xml)) + len(_RULES_EXTENSION.findall(xml))


@dataclass
class Extensions:
    """A sheet's newer features: sparklines, and rules that point at another sheet, as Excel saves them."""

    of_sheet: str
    of_rules: dict[str, str]  # by the rule's priority

    @classmethod
    def found_in(cls, xml: str) -> "Extensions":
        root = "".join(re.findall(r"<worksheet\b[^>]*>", xml))

        def standing_alone(extension: str) -> str:
            # The marks of revisions are optional, and would need the old root's leave to be ignored.
            extension = re.sub(r' xr\d*:uid="[^"]*"', "", extension)
            declared = extension[: extension.index(">")]
            needed = (
                f" {declaration}"
                for declaration, prefix in re.findall(r'(xmlns:(\w+)="[^"]*")', root)
                if re.search(rf"[< ]{prefix}:", extension) and f"xmlns:{prefix}=" not in declared
            )
            return extension.replace("<extLst", "<extLst" + "".join(needed), 1)

        rules = {priority: standing_alone(extension) for priority, extension in _RULES_EXTENSION.findall(xml)}
        return cls("".join(map(standing_alone, _SHEETS_EXTENSION.findall(xml))), rules)

    def follow(self, moved: Callable[[str], str]) -> None:
        def rewritten(found: re.Match[str]) -> str:
            return found[1] + escape(moved(unescape(found[2], {"&quot;": '"', "&apos;": "'"})))

        self.of_sheet = re.sub(r"(<\w+:f>)([^<]+)", rewritten, self.of_sheet)

    def put_into(self, xml: str) -> str:
        rule = r'(<cfRule [^>]*\bpriority="(\d+)"[^>]*(?<!/)>.*?)</cfRule>'
        xml = re.sub(rule, lambda found: f"{found[1]}{self.of_rules.get(found[2], '')}</cfRule>", xml, flags=re.DOTALL)
        return xml.replace("</worksheet>", f"{self.of_sheet}</worksheet>")


@dataclass
class Passthrough:
    """Whole parts of the old package, with what the new one must say of them."""

    contents: dict[str, bytes] = field(default_factory=dict)
    content_types: dict[str, str] = field(default_factory=dict)
    links: dict[str, list[tuple[str, str]]] = field(default_factory=dict)  # types and targets, by where they are listed
    threads: dict[str, list[tuple[str, str]]] = field(default_factory=dict)  # the same, by the user's sheet
    # Each thread has a plain comment that stands in for it, and is tied to it by a mark that openpyxl drops.
    comments: dict[str, bytes] = field(default_factory=dict)

    @classmethod
    def found_in(cls, package: zipfile.ZipFile, users_parts: dict[str, str]) -> "Passthrough":
        """Collect the parts to copy. `users_parts` has the part of each of the user's sheets, by its title."""
        kept = cls()
        for title, part in users_parts.items():
            if threads := links_of(package, part, THREADS):
                kept.threads[title] = [(link.Type, link.target) for link in threads]
                for link in links_of(package, part, COMMENTS):
                    kept.comments[title] = package.read(link.target)
        folders = (*_OF_ADD_INS, _AUTHORS_OF_THREADS) if kept.threads else _OF_ADD_INS
        names = [name for name in package.namelist() if name.startswith(folders) and not name.endswith("/")]
        names += (target for links in kept.threads.values() for _, target in links)
        kept.contents = {name: package.read(name) for name in names}
        kept.content_types = dict(_content_types(package, names))
        for listing in (_PACKAGE_LINKS, WORKBOOK_LINKS):
            links = links_in(package, listing)
            kept.links[listing] = [(link.Type, link.target) for link in links if link.target in kept.contents]
        return kept

    def add(self, name: str, content: bytes, content_type: str, link_type: str) -> None:
        """Keep a further part, which the workbook links to."""
        self.contents[name], self.content_types[name] = content, content_type
        self.links[WORKBOOK_LINKS].append((link_type, name))

    def changes_to(self, package: zipfile.ZipFile, users_parts: dict[str, str]) -> dict[str, bytes]:
        """Give the parts to add to the new package, or to put in place of its own."""
        if not self.contents:
            return {}
        changes = dict(self.contents)
        overrides = "".join(
            f"<Override PartName={quoteattr(f'/{name}')} ContentType={quoteattr(kind)}/>"
            for name, kind in self.content_types.items()
        )
        changes[CONTENT_TYPES] = package.read(CONTENT_TYPES).replace(b"</Types>", f"{overrides}</Types>".encode())
        of_sheets = {get_rels_path(users_parts[title]): links for title, links in self.threads.items()}
        for listing, links in (self.links | of_sheets).items():
            xml = package.read(listing).decode() if listing in package.namelist() else _NO_LINKS
            added = "".join(
                f'<Relationship Id="rIdKept{at}" Type={quoteattr(kind)} Target={quoteattr(f"/{target}")}/>'
                for at, (kind, target) in enumerate(links)
            )
            changes[listing] = xml.replace("</Relationships>", f"{added}</Relationships>").encode()
        for title, comments in self.comments.items():
            changes |= {link.target: comments for link in links_of(package, users_parts[title], COMMENTS)}
        return changes


def _content_types(package: zipfile.ZipFile, names: Iterable[str]) -> Iterator[tuple[str, str]]:
    entries = fromstring(package.read(CONTENT_TYPES))
    types = {entry.get("PartName") or f".{entry.get('Extension')}": entry.get("ContentType") for entry in entries}
    for name in names:
        if not name.endswith(".rels") and (kind := types.get(f"/{name}") or types.get(PurePosixPath(name).suffix)):
            yield name, kind
