"""XML as a tree of elements, for GraphML and GEXF.

networkx's readers refuse much that the two specifications allow, so its graphs are filled from
this tree. Namespaces are dropped, since each program writes its own spelling of them.
"""

from dataclasses import dataclass, field
from typing import Any, NoReturn
from xml.parsers import expat

from mcpls.io.files.attributed import several_graphs
from mcpls.io.files.source import Source
from mcpls.support.text import shorten

_DEEPEST = 200
_TYPES = {"int": int, "integer": int, "long": int, "float": float, "double": float}


@dataclass(slots=True)
class Element:
    """A tag with its attributes, and the offset in the file at which it starts."""

    tag: str
    attributes: dict[str, str]
    offset: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def find(self, *path: str) -> list["Element"]:
        """Return the elements below this one that are reached through the tags in `path`."""
        found = [self]
        for tag in path:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found


def parse_tree(source: Source, format: str) -> Element:
    """Return the root element. Entities are refused before anything expands them."""
    data = source.data.lstrip()
    parser = expat.ParserCreate("utf-8")  # whatever it declares, it is UTF-8 by now
    parser.buffer_text = True
    path = [Element("", {}, 0)]

    def offset() -> int:
        return len(source.data) - len(data) + parser.CurrentByteIndex

    def enter(tag: str, attributes: dict[str, str]) -> None:
        if len(path) > _DEEPEST:
            raise source.error(f"the {format} is nested too deeply", offset())
        element = Element(tag.rpartition(":")[2], attributes, offset())
        path[-1].children.append(element)
        path.append(element)

    def add_text(text: str) -> None:
        if not path[-1].children:
            path[-1].text += text

    def refuse_entity(name: str, *_: object) -> NoReturn:
        cause = f"the XML entity '{shorten(name)}' is not expanded, for safety; write its text out"
        raise source.error(cause, offset())

    parser.StartElementHandler = enter
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = add_text
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise source.error(f"broken {format}: {expat.ErrorString(error.code)}", offset()) from None
    return path[0].children[0]


def only_graph(source: Source, root: Element) -> Element:
    """Return the one element `graph` below the root."""
    graphs = root.find("graph")
    if len(graphs) > 1:
        raise several_graphs(source, len(graphs))
    if not graphs:
        raise source.error("the file holds no graph", root.offset)
    return graphs[0]


def required(source: Source, element: Element, name: str) -> str:
    """Return an attribute that the element must have."""
    if name not in element.attributes:
        raise source.error(f"this {element.tag} has no {name}", element.offset)
    return element.attributes[name]


def typed(text: str, type_name: str | None) -> int | float | str:
    """Return a number if the declared type is numeric and `text` fits it, and else the text."""
    try:
        return _TYPES.get(type_name or "", str)(text)  # type: ignore[no-any-return]
    except ValueError:
        return text.strip()


def add_node(source: Source, graph: Any, node: Element, data: dict[str, Any]) -> None:
    """Add the element `node` with its `data` to a networkx graph."""
    id = required(source, node, "id")
    if id in graph:
        raise source.error(f"the id '{shorten(id)}' is used by two nodes", node.offset)
    graph.add_nodes_from([(id, data)])


def add_edge(source: Source, graph: Any, edge: Element, data: dict[str, Any]) -> None:
    """Add the element `edge` with its `data` to a networkx graph that has all its nodes."""
    ends = [required(source, edge, end) for end in ("source", "target")]
    for end in ends:
        if end not in graph:
            raise source.error(f"an edge ends at '{shorten(end)}', which is no node", edge.offset)
    graph.add_edges_from([(*ends, None, data)])
