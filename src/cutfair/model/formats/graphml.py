"""GraphML. Only the structure is read, so a file with faulty attributes still opens."""

from xml.etree import ElementTree

from cutfair.model.errors import InputError
from cutfair.model.formats.builder import Builder, Notify
from cutfair.model.graph import Graph


def read_graphml(text: str, notify: Notify) -> list[Graph]:
    if "<!ENTITY" in text:
        raise InputError("XML that declares entities is not read")
    blank_lines = text[: len(text) - len(text.lstrip())].count("\n")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        cause = str(error).partition(":")[0]
        raise InputError(f"line {error.position[0] + blank_lines}: bad XML: {cause}") from None
    except ValueError as error:
        raise InputError(f"bad XML: {error}") from None
    if root.tag.rpartition("}")[2] != "graphml":
        raise InputError(f"this XML is not GraphML: its root is {root.tag[:80]}")
    space = root.tag.removesuffix("graphml")
    return [_graph(element, space, notify) for element in root if element.tag == f"{space}graph"]


def _attribute(element: ElementTree.Element, name: str) -> str:
    if name not in element.attrib:
        raise InputError(f"a GraphML {element.tag.rpartition('}')[2]} has no {name}")
    return element.attrib[name]


def _graph(graph: ElementTree.Element, space: str, notify: Notify) -> Graph:
    if next(graph.iter(f"{space}hyperedge"), None) is not None:
        raise InputError("the GraphML file has hyperedges")
    if len(list(graph.iter(graph.tag))) > 1:
        notify("nested graphs are read as one, and each group as a vertex")
    builder = Builder(notify)
    for node in graph.iter(f"{space}node"):
        builder.declare(_attribute(node, "id"))
    for edge in graph.iter(f"{space}edge"):
        builder.declared_edge(_attribute(edge, "source"), _attribute(edge, "target"))
        builder.has_weights |= len(edge) > 0
    return builder.finish()
