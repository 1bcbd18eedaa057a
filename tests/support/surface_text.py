"""Surface trees as short text, fully bracketed, so that a test can say what a program parses to."""

from pq_kernel.source import Source
from pq_kernel.syntax import surface as s
from pq_kernel.syntax.fixity import resolve
from pq_kernel.syntax.parser.top_level import parse

PRELUDE_FIXITIES = "infixr 8 ^; infixl 7 /, `div`; infixl 6 +, -; infixr 5 ++; infix 4 ==, <; infixr 3 &&; infixr 0 $"


def parsed(text, dialect="pq"):
    """One string for each item, apart from fixity declarations, which take effect."""
    fixities = fixities_of(PRELUDE_FIXITIES) if dialect == "pq" else {}
    shown = []
    for item in parse(Source(text, "cell 1"), dialect):
        if isinstance(item, s.FixityDeclaration):
            fixities |= dict.fromkeys(item.operators, item.fixity)
        else:
            shown.append(show(item, fixities, dialect))
    return shown


def fixities_of(text, dialect="pq"):
    return {name: item.fixity for item in parse(Source(text, "fixities"), dialect) for name in item.operators}


def show(root, fixities, dialect="pq"):
    def text(node):
        match node:
            case None:
                return "-"
            case list():
                return f"[{', '.join(map(text, node))}]"
            case s.Chain():
                return text(resolve(node, fixities, dialect))
            case s.Name():
                return node.text
            case s.VariablePattern():
                return node.name
            case s.Number() | s.NumberPattern() | s.Expression():
                return text(node.value)
            case s.Apply():
                return f"({' '.join(map(text, [node.function, *node.arguments]))})"
            case s.ConstructorPattern():
                return f"<{' '.join(map(text, [node.name, *node.arguments]))}>"
            case s.Binary():
                return f"({text(node.left)} {node.operator.text} {text(node.right)})"
            case s.Arrow():
                return f"({text(node.domain)} -> {text(node.codomain)})"
            case s.Tuple() | s.TuplePattern():
                return f"({', '.join(map(text, node.items))})"
            case s.Vector():
                return text(node.items)
            case s.Binding():
                return f"{text(node.pattern)} = {text(node.value)}"
            case s.Clause():
                return " ".join([*map(text, node.patterns), "=>", text(node.body)])
            case s.Binder():
                return f"{'' if node.style == 'explicit' else node.style + ' '}{node.name}:{text(node.type)}"
            case s.Let():
                return f"{node.style}({text(node.bindings)}, {text(node.body)})"
            case s.Command():
                return f":{node.name}<{node.argument.text}>"
            case s.Node():
                fields = [name for name in node.__dataclass_fields__ if name not in ("span", "doc")]
                return f"{type(node).__name__}({', '.join(text(getattr(node, name)) for name in fields)})"
        return str(node)

    return text(root)
