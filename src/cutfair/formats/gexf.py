"""GEXF, of any version. networkx's reader knows few of them, and rounds the weights."""

from cutfair.formats.builder import USUAL, Builder, Notify
from cutfair.formats.graphml import Element, Key, attributes_of, weights_of, xml_events
from cutfair.formats.lines import typed
from cutfair.model.graph import Graph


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
    builder.has_edge_data |= len(edge.data) > (
        1 if weights[0] and name not in edge.attributes else 0
    )
    if builder.keeps_attributes:
        builder.describe_edge(*ends, _described(edge, keys))


def _described(element: Element, keys: dict[str, Key]) -> dict[str, object]:
    own = element.attributes
    data: dict[str, object] = {name: own[name] for name in ("label", "kind") if name in own}
    if USUAL in own:
        data[USUAL] = typed(own[USUAL])
    return data | attributes_of(element, keys)
