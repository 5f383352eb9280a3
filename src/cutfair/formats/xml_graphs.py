"""GraphML and GEXF. networkx's readers know few versions, round weights and fail on faulty data."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from xml.parsers import expat

from cutfair.formats.builder import USUAL, Builder, Notify, weight_key
from cutfair.formats.lines import at_line, typed
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import require_within

_DEEPEST, _BLOCK = 1000, 1 << 16


@dataclass(slots=True)
class Element:
    """`tag` is empty outside the root's namespace. `data` is for a reader to fill."""

    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    text: str = ""
    data: list[tuple[str, str]] = field(default_factory=list)

    def require(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"line {self.line}: the {self.tag} has no {name}")
        return self.attributes[name]


def xml_events(text: str, root: str) -> Iterator[tuple[bool, Element]]:
    """Each element, with True as it opens and False as it closes. No tree of them is held."""
    if "<!ENTITY" in text:
        raise InputError("XML that declares entities is not read")
    bare = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(bare))
    parser = expat.ParserCreate(namespace_separator="}")
    parser.buffer_text = True
    opened: list[Element] = []
    events: list[tuple[bool, Element]] = []
    space = ""

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal space
        line = parser.CurrentLineNumber + blank_lines
        if not opened:
            if name.rpartition("}")[2] != root:
                raise InputError(f"line {line}: the root of this XML is {name[:80]}, not {root}")
            space = name.removesuffix(root)
        tag = name[len(space) :] if name.startswith(space) else ""
        opened.append(Element(tag, attributes, line, opened[-1] if opened else None))
        require_within(len(opened), _DEEPEST, "nested elements")
        events.append((True, opened[-1]))

    def add_text(part: str) -> None:
        if opened[-1].tag in ("data", "default"):
            opened[-1].text += part

    parser.StartElementHandler, parser.CharacterDataHandler = start, add_text
    parser.EndElementHandler = lambda _: events.append((False, opened.pop()))
    for place in range(0, len(bare) + 1, _BLOCK):
        try:
            parser.Parse(bare[place : place + _BLOCK], place + _BLOCK > len(bare))
        except expat.ExpatError as error:
            yield from events  # An earlier fault comes first.
            cause = expat.ErrorString(error.code)
            raise InputError(f"line {error.lineno + blank_lines}: bad XML: {cause}") from None
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"bad XML: {error}") from None
        yield from events
        events.clear()


@dataclass
class Key:
    """The declaration of an attribute, in GraphML or GEXF."""

    name: str
    kind: str = "string"
    default: str | None = None

    def typed(self, text: str) -> object:
        with suppress(ValueError):
            if self.kind in ("int", "integer", "long", "short", "byte"):
                return int(text)
            if self.kind in ("float", "double"):
                return float(text)
        return text.strip().lower() in ("true", "1") if self.kind == "boolean" else text


def attributes_of(element: Element, keys: dict[str, Key]) -> dict[str, object]:
    values = {key.name: key.typed(key.default) for key in keys.values() if key.default is not None}
    for name, text in element.data:
        key = keys.get(name) or Key(name)
        values[key.name] = key.typed(text)
    return values


def weights_of(edge: Element, keys: dict[str, Key], wanted: str) -> list[str | None]:
    """The edge's values of that name, or its own XML attribute, or the declared default."""
    name = weight_key((key.name for key in keys.values()), wanted)
    # networkx writes a key for each type that the weights have.
    named = {at: key for at, key in keys.items() if key.name == name}
    if given := [text.strip() for at, text in edge.data if at in named]:
        return list(given)
    default = next((key.default for key in named.values() if key.default), None)
    return [edge.attributes.get(wanted, default)]


def read_graphml(text: str, notify: Notify) -> list[Graph]:
    builders: list[Builder] = []
    keys: dict[str, dict[str, Key]] = {"graph": {}, "node": {}, "edge": {}}
    for is_opening, element in xml_events(text, "graphml"):
        tag, attributes, parent = element.tag, element.attributes, element.parent
        if parent is None:
            continue
        if is_opening and tag == "graph" and parent.parent is None:
            is_directed = attributes.get("edgedefault") == "directed"
            builders.append(Builder(notify, is_directed, has_named_data=True))
        elif is_opening and builders:
            _open(builders[-1], element)
        elif not is_opening and tag in ("data", "default"):
            parent.data.append((attributes.get("key", ""), element.text))
        elif not is_opening and tag == "key":
            name, default = attributes.get("id", ""), dict(element.data).get("")
            key = Key(attributes.get("attr.name", name), attributes.get("attr.type", ""), default)
            for owner in keys.keys() & {attributes.get("for")} or keys:
                keys[owner][name] = key
        elif not is_opening and tag in keys and builders:
            _close(builders[-1], element, keys[tag])
    return [builder.finish() for builder in builders]


def _open(builder: Builder, element: Element) -> None:
    if element.tag == "hyperedge":
        raise InputError(f"line {element.line}: the GraphML file has hyperedges")
    if element.tag == "graph":
        builder.notify("nested graphs are read as one, and each group as a vertex")
    elif element.tag == "node":
        name = element.require("id")
        with at_line(element.line):
            builder.declare(name)


def _close(builder: Builder, element: Element, keys: dict[str, Key]) -> None:
    data = attributes_of(element, keys) if builder.keeps_attributes else {}
    if element.tag == "edge":
        ends = element.require("source"), element.require("target")
        weights = weights_of(element, keys, builder.weight_name or USUAL)
        for weight in weights:
            builder.early_edge(*ends, weight or None, element.line)
        builder.describe_edge(*ends, data)
        builder.has_edge_data |= len(element.data) > (1 if weights[0] else 0)
        builder.is_directed |= element.attributes.get("directed") == "true"
    elif element.tag == "node" and data:
        builder.vertex_attributes[element.attributes["id"]] = data
    elif element.tag == "graph":
        builder.graph_attributes.update(data)


def read_gexf(text: str, notify: Notify) -> list[Graph]:
    builder = Builder(notify, has_named_data=True, default_weight="1")
    # Gephi writes weights that change with time under this id, and may leave it undeclared.
    keys: dict[str, dict[str, Key]] = {"node": {}, "edge": {USUAL: Key(USUAL, "double")}}
    has_graph = False
    for is_opening, element in xml_events(text, "gexf"):
        tag, attributes, parent = element.tag, element.attributes, element.parent
        if is_opening and tag == "node":
            builder.vertex(element.require("id"))
        elif is_opening and tag == "graph":
            has_graph = True
            builder.is_directed |= attributes.get("defaultedgetype") == "directed"
        elif is_opening or parent is None:
            continue
        elif tag == "default":
            parent.data.append(("", element.text))
        elif tag == "attribute":
            name, default = attributes.get("id", ""), dict(element.data).get("")
            title = USUAL if name == USUAL else attributes.get("title", name)
            key = Key(title, attributes.get("type", ""), default)
            keys.setdefault(parent.attributes.get("class", ""), {})[name] = key
        elif tag == "attvalue" and parent.parent:
            name = attributes.get("for", attributes.get("id", ""))  # `id` in the first version
            parent.parent.data.append((name, attributes.get("value", "")))
        elif tag == "edge":
            _add_edge(builder, element, keys["edge"])
        elif tag == "node" and builder.keeps_attributes:
            builder.vertex_attributes[attributes["id"]] = _described(element, keys["node"])
    return [builder.finish()] if has_graph else []


def _add_edge(builder: Builder, edge: Element, keys: dict[str, Key]) -> None:
    ends = edge.require("source"), edge.require("target")
    name = builder.weight_name or USUAL
    if name == USUAL:  # A declared `Weight` is the format's own weight too.
        keys = {
            at: Key(USUAL, key.kind, key.default) if key.name == "Weight" else key
            for at, key in keys.items()
        }
    weights = weights_of(edge, keys, name)
    for weight in weights if builder.weight_name else weights[:1]:
        builder.edge(*ends, weight, edge.line)
    builder.is_directed |= edge.attributes.get("type") == "directed"
    is_weight_in_data = weights[0] and name not in edge.attributes
    builder.has_edge_data |= len(edge.data) > (1 if is_weight_in_data else 0)
    if builder.keeps_attributes:
        builder.describe_edge(*ends, _described(edge, keys))


def _described(element: Element, keys: dict[str, Key]) -> dict[str, object]:
    own = element.attributes
    data: dict[str, object] = {name: own[name] for name in ("label", "kind") if name in own}
    if USUAL in own:
        data[USUAL] = typed(own[USUAL])
    return data | attributes_of(element, keys)
