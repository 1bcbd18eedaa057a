"use strict";
(Array.isArray(self["webpackChunkpq_kernel"]) ? self["webpackChunkpq_kernel"] : (self["webpackChunkpq_kernel"] = [])).push([[606],{

/***/ 715
(__unused_webpack___webpack_module__, __webpack_exports__, __webpack_require__) {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  "default": () => (/* binding */ lib)
});

// EXTERNAL MODULE: consume shared module (default) @jupyterlab/apputils@^4.2.0 (singleton)
var apputils_4_2_singleton_ = __webpack_require__(872);
// EXTERNAL MODULE: consume shared module (default) @jupyterlab/codeeditor@^4.2.0 (singleton)
var codeeditor_4_2_singleton_ = __webpack_require__(128);
// EXTERNAL MODULE: consume shared module (default) @jupyterlab/codemirror@^4.2.0 (singleton)
var codemirror_4_2_singleton_ = __webpack_require__(350);
// EXTERNAL MODULE: consume shared module (default) @jupyterlab/notebook@^4.2.0 (singleton)
var notebook_4_2_singleton_ = __webpack_require__(291);
;// ./style/editor.css
const editor_namespaceObject = ".pq-Mistake,\n.pq-Hole,\n.pq-SecondPlace {\n  text-decoration: underline wavy var(--jp-error-color1) 1px;\n  text-decoration-skip-ink: none;\n  text-underline-offset: 3px;\n}\n\n.pq-Hole {\n  text-decoration-color: var(--jp-brand-color1);\n}\n\n.pq-SecondPlace {\n  text-decoration-style: dotted;\n}\n\n/* A binding is outlined and a use is filled, so that they differ by more than colour. */\n.pq-Binding,\n.pq-Use {\n  border-radius: 2px;\n  outline: 1px solid var(--jp-brand-color1);\n}\n\n.pq-Use {\n  background: color-mix(in srgb, var(--jp-brand-color1) 30%, transparent);\n}\n\n.pq-TooltipLayer {\n  position: absolute;\n  top: 0;\n  z-index: 10000;\n}\n\n.pq-TooltipLayer .cm-tooltip.cm-tooltip {\n  border: 1px solid var(--jp-border-color1);\n  background: var(--jp-layout-color1);\n  box-shadow: var(--jp-elevation-z4);\n}\n\n.pq-Hover {\n  width: max-content;\n  max-width: 60ch;\n  padding: 6px 10px;\n  color: var(--jp-ui-font-color0);\n  font-family: var(--jp-ui-font-family);\n  font-size: var(--jp-ui-font-size1);\n  white-space: pre-wrap;\n}\n\n.pq-Hover > * + * {\n  margin-top: 4px;\n}\n\n.pq-Hover-mistake {\n  font-weight: 600;\n}\n\n.pq-Hover-remark {\n  color: var(--jp-ui-font-color1);\n}\n\n.pq-Hover-type,\n.pq-Context li {\n  font-family: var(--jp-code-font-family);\n  font-size: var(--jp-code-font-size);\n}\n\n.pq-Context.pq-Context {\n  min-width: 260px;\n  padding: 0 12px 12px;\n  overflow-y: auto;\n  background: var(--jp-layout-color1);\n  color: var(--jp-ui-font-color1);\n  font-size: var(--jp-ui-font-size1);\n}\n\n.pq-Context h2,\n.pq-Context h3 {\n  margin: 14px 0 4px;\n  font-size: var(--jp-ui-font-size1);\n}\n\n.pq-Context h2 {\n  font-size: var(--jp-ui-font-size0);\n  letter-spacing: 1px;\n  text-transform: uppercase;\n}\n\n.pq-Context p,\n.pq-Context ul {\n  margin: 4px 0;\n  padding: 0;\n  list-style: none;\n  overflow-wrap: anywhere;\n}\n\n.pq-Context .pq-Context-note {\n  padding-left: 8px;\n  border-left: 3px solid var(--jp-warn-color1);\n}\n\n.pq-Context-picture {\n  overflow-x: auto;\n}\n";
;// ./style/language.css
const language_namespaceObject = "/*\n * JupyterLab colours fences in Markdown by its own style alone, which has too few hues for our kinds of word. So each\n * kind borrows one of its roles (see src/language/mode.ts), and the role's colour is changed only inside our code.\n */\n\n.cm-content[data-language='proto-quipper'],\ncode:is(.language-pq, .language-pq-error, .language-dpq, .language-proto-quipper) {\n  --jp-mirror-editor-tag-color: var(--pq-gate-color);\n  --jp-mirror-editor-attribute-color: var(--pq-type-color);\n  --jp-mirror-editor-builtin-color: var(--pq-primitive-color);\n  --jp-mirror-editor-meta-color: var(--pq-command-color);\n  --jp-mirror-editor-link-color: var(--pq-hole-color);\n  --jp-mirror-editor-atom-color: var(--pq-constructor-color);\n}\n\nbody {\n  --pq-gate-color: #0b4fd8;\n  --pq-type-color: #00707a;\n  --pq-primitive-color: #a34e00;\n  --pq-command-color: #b0127a;\n  --pq-hole-color: #d01010;\n  --pq-constructor-color: #6b5b00;\n}\n\nbody[data-jp-theme-light='false'] {\n  --pq-gate-color: #6cb6ff;\n  --pq-type-color: #4fd6c8;\n  --pq-primitive-color: #ffab54;\n  --pq-command-color: #ff8ad0;\n  --pq-hole-color: #ff6b6b;\n  --pq-constructor-color: #dccf7a;\n}\n";
;// ./style/page.css
const page_namespaceObject = "/* Nothing here takes up room, so that no cell moves under the pointer when a mark comes or goes. */\n\n.jp-Cell[data-pq-stale] .jp-InputArea-editor {\n  border-color: var(--jp-warn-color1);\n  box-shadow: -4px 0 0 var(--jp-warn-color1);\n}\n\n/* Not in a cell that is being edited, whose output may be the error to mend. */\n.jp-Cell[data-pq-stale='outdated'] .jp-OutputArea-output {\n  opacity: 0.5;\n}\n\n.jp-Cell[data-pq-stale] .jp-InputArea {\n  position: relative;\n}\n\n.pq-StaleMark,\n.pq-RunStale {\n  border: 1px solid var(--jp-warn-color1);\n  border-radius: 3px;\n  background: color-mix(in srgb, var(--jp-warn-color1) 18%, var(--jp-layout-color1));\n  color: var(--jp-ui-font-color0);\n  font-family: var(--jp-ui-font-family);\n  white-space: nowrap;\n  cursor: pointer;\n}\n\n.pq-StaleMark:hover,\n.pq-RunStale:hover {\n  background: color-mix(in srgb, var(--jp-warn-color1) 40%, var(--jp-layout-color1));\n}\n\n.pq-StaleMark {\n  position: absolute;\n  right: 200px; /* clear of the cell's toolbar */\n  bottom: 0;\n  z-index: 2;\n  padding: 0 6px;\n  font-size: var(--jp-ui-font-size0);\n}\n\n.pq-RunStale {\n  align-self: center;\n  margin-left: 8px;\n  padding: 2px 8px;\n  font-size: var(--jp-ui-font-size1);\n}\n\n@media print {\n  .pq-StaleMark {\n    display: none;\n  }\n}\n";
// EXTERNAL MODULE: consume shared module (default) @jupyterlab/services@^7.2.0 (singleton)
var services_7_2_singleton_ = __webpack_require__(861);
// EXTERNAL MODULE: consume shared module (default) @lumino/coreutils@^2.0.0 (singleton)
var coreutils_2_0_singleton_ = __webpack_require__(262);
;// ./lib/kernel/channel.js
// Requests to the kernel, and its replies. The other end is pq_kernel/frontend/channel.py.
//
// Each request has a comm of its own, which is closed at once. So there is nothing to set up again after a restart,
// a reconnection or a late `%load_ext`. The messages are sent directly because `createComm` refuses a second notebook
// on one kernel, and may move a comm to another thread of the kernel, out of order with the cells.


/** The comm target, and our key in the metadata of Jupyter's own requests. */
const CHANNEL = 'pq-kernel';
/** The kernel's reply, or null if it has none: it may be another kernel, have failed, or be out of reach. */
function ask(kernel, request, details, onStart) {
    if (kernel.isDisposed || kernel.status === 'dead') {
        return Promise.resolve(null);
    }
    const comm_id = coreutils_2_0_singleton_.UUID.uuid4();
    const envelope = { channel: 'shell', session: kernel.clientId, username: kernel.username };
    const open = services_7_2_singleton_.KernelMessage.createMessage({
        ...envelope,
        msgType: 'comm_open',
        content: { comm_id, target_name: CHANNEL, data: { ...details, request } }
    });
    const close = services_7_2_singleton_.KernelMessage.createMessage({
        ...envelope,
        msgType: 'comm_close',
        content: { comm_id, data: {} }
    });
    return new Promise(resolve => {
        const finish = (reply) => {
            kernel.connectionStatusChanged.disconnect(giveUp);
            resolve(reply);
        };
        const giveUp = () => finish(null);
        kernel.connectionStatusChanged.connect(giveUp); // the reply may be lost with the connection
        const future = kernel.sendShellMessage(open);
        future.done.then(giveUp, giveUp);
        future.onIOPub = message => {
            if (services_7_2_singleton_.KernelMessage.isStatusMsg(message) && message.content.execution_state === 'busy') {
                onStart?.();
            }
            if (services_7_2_singleton_.KernelMessage.isCommMsgMsg(message) && message.content.comm_id === comm_id) {
                finish((message.content.data.reply ?? null));
                kernel.sendShellMessage(close).done.catch(giveUp);
            }
        };
    });
}
/** Stops the `analyse` that is under way. The control channel is all that a kernel reads while it is working. */
function cancel(kernel) {
    const message = services_7_2_singleton_.KernelMessage.createMessage({
        channel: 'control',
        session: kernel.clientId,
        msgType: 'pq_kernel_cancel', // the library's types know only Jupyter's own messages
        content: { seq: 0, type: 'request', command: '' }
    });
    kernel.sendControlMessage(message).done.catch(() => undefined);
}

;// ./lib/kernel/recognition.js
// Which notebooks and cells are Proto-Quipper.
/** The name of the language in a kernelspec and in `language_info`. */
const LANGUAGE = 'proto-quipper';
/** JupyterLab keeps this metadata in step with the kernel. */
function hasOurKernel(notebook) {
    const { kernelspec, language_info } = notebook.sharedModel.getMetadata();
    return (kernelspec?.language ?? language_info?.name) === LANGUAGE;
}
/** Whether Python code is a `%%pq` cell, or has a `%pq` line with something to run. */
function usesMagic(code) {
    return /^\s*%%pq(?:\s|$)/.test(code) || /^[ \t]*%pq[ \t]+\S/m.test(code);
}

// EXTERNAL MODULE: consume shared module (default) @codemirror/language@^6.0.0 (singleton)
var language_6_0_singleton_ = __webpack_require__(84);
// EXTERNAL MODULE: consume shared module (default) @codemirror/state@^6.2.0 (singleton)
var state_6_2_singleton_ = __webpack_require__(195);
// EXTERNAL MODULE: consume shared module (default) @lezer/highlight@^1.0.0 (singleton)
var highlight_1_0_singleton_ = __webpack_require__(839);
;// ./lib/language/indentation.js
// Where the next line starts. This follows the prompt's `submits` and `next_indent`, in
// pq_kernel/syntax/completeness.py. Both are tested on tests/indentation.json.
const INDENT = 2;
const TAB_STOP = 8;
/** The number of spaces with which to start a line after this text. */
function nextIndent(scanner, text) {
    const lines = text.split('\n');
    const lastLine = lines.at(-1) ?? '';
    const current = width(/^\s*/.exec(lastLine)?.[0] ?? '');
    const tokens = place(scanner, lines);
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (!first || !last) {
        return current;
    }
    const words = scanner.vocabulary;
    const opened = stillOpen(words, tokens);
    const item = tokens.slice(Math.max(tokens.map(token => token.indent <= first.column).lastIndexOf(true), 0));
    const unfinished = opened.some(open => Object.hasOwn(words.brackets, open.kind)) || isUnfinished(words, item);
    // Where Enter at the prompt runs the text, the next thing typed starts at the margin.
    const blankLines = text.slice(text.trimEnd().length).split('\n').length - 1;
    const isOneLine = (item[0] ?? first).line === last.line;
    if (last.kind === 'command' || (unfinished ? blankLines >= 2 : blankLines >= 1 || isOneLine)) {
        return first.column;
    }
    if (last.line < lines.length - 1) {
        return current;
    }
    const inner = (opened.at(-1) ?? first).column;
    if (unfinished && words.needMore.includes(last.kind)) {
        return last.kind === 'op' && current > inner ? current : Math.max(current, inner) + INDENT;
    }
    if (opened.length > 0) {
        return inner;
    }
    if (/^\s*[|=]/.test(lastLine) && !lastLine.includes('otherwise')) {
        return current;
    }
    return unfinished ? Math.max(current, inner + INDENT) : inner;
}
function width(text) {
    return Array.from(text).reduce((sum, character) => sum + (character === '\t' ? TAB_STOP - (sum % TAB_STOP) : 1), 0);
}
/** The code's tokens, or none inside an unclosed comment. A command is one token, with the lines indented under it. */
function place(scanner, lines) {
    const placed = [];
    let depth = 0;
    lines.forEach((text, line) => {
        const scanned = scanner.scan(text, depth);
        depth = scanned.depth;
        const code = scanned.tokens.filter(token => token.kind !== 'comment' && token.kind !== 'annotation');
        for (const token of code) {
            const [column, previous] = [width(text.slice(0, token.from)), placed.at(-1)];
            if (previous?.kind === 'command' && column > previous.column) {
                return;
            }
            const startsItem = token === code[0] && (!previous || !scanner.vocabulary.continuations.includes(token.kind));
            placed.push({ ...token, line, column, indent: startsItem ? column : Infinity });
        }
    });
    return depth > 0 ? [] : placed;
}
/** The blocks and brackets around the end of the text, outermost first. */
function stillOpen({ brackets, blockKeywords }, tokens) {
    const opened = [];
    const closers = Object.values(brackets);
    const isBracket = (kind = '') => Object.hasOwn(brackets, kind);
    const inBlock = () => opened.length > 0 && !isBracket(opened.at(-1)?.kind);
    let opener = '';
    for (const { kind, text, column, indent } of tokens) {
        if (opener === 'let' && text === 'rec') {
            continue;
        }
        while (!opener && inBlock() && indent < (opened.at(-1)?.column ?? 0)) {
            opened.pop();
        }
        if (opener && !(kind === '{' && blockKeywords.includes(opener))) {
            opened.push({ kind: opener, column });
        }
        if (closers.includes(kind)) {
            while (inBlock()) {
                opened.pop();
            }
            opened.pop();
        }
        else if (kind === 'in') {
            for (let closed; inBlock() && closed !== 'let';) {
                closed = opened.pop()?.kind;
            }
        }
        opener = blockKeywords.includes(kind) || isBracket(kind) ? kind : '';
    }
    return opened;
}
// What each of these must be followed by, sooner or later.
const AWAITS = new Map([
    ['if', ['else']],
    ['case', ['of']],
    ['of', ['->']],
    ['let', ['in']],
    ['\\', ['->', '.']],
    ['forall', ['->', '.']],
    ['|', ['=', '->']]
]);
/** Whether an item lacks a part. The prompt asks the parser; this goes by keywords. */
function isUnfinished({ keywords, reservedSymbols, needMore }, item) {
    const kinds = item.map(token => token.kind);
    if (kinds[0]?.startsWith('infix')) {
        return kinds.at(-1) !== 'op';
    }
    if ([...keywords, ...reservedSymbols, ...needMore, ','].includes(kinds.at(-1) ?? '')) {
        return true;
    }
    if (kinds.includes('do')) {
        // Its statements need no `in`, and it cannot end with one that binds.
        const lastLine = item.filter(token => token.line === item.at(-1)?.line).map(token => token.kind);
        return ['do', '<-', 'let'].some(kind => lastLine.includes(kind));
    }
    const awaited = [];
    item.forEach(({ kind, text }, index) => {
        if (awaited.at(-1)?.includes(text)) {
            awaited.pop();
        }
        // A statement is a `let` with no `in`, and the bars of a data type are not guards.
        const endings = index === 0 && kind === 'let' ? ['='] : kinds[0] === 'data' ? null : AWAITS.get(kind);
        if (endings) {
            awaited.push(endings);
        }
    });
    return awaited.length > 0;
}

;// ./lib/language/roles.js
// What each token is to a reader, and so which colour it takes.
const FIRST_LINE = { commentDepth: 0, declared: new Map() };
const BY_KIND = new Map([
    ['comment', 'remark'],
    ['command', 'command'],
    ['annotation', 'command'],
    ['hole', 'hole'],
    ['number', 'numeral'],
    ['string', 'quoted'],
    ['op', 'infix']
]);
const isCapitalised = (token) => token?.kind === 'name' && /^\p{Lu}/u.test(token.text);
function rolesInLine(scanner, line, state) {
    const words = scanner.vocabulary;
    const { tokens, depth } = scanner.scan(line, state.commentDepth);
    const [first, second, third] = tokens;
    const head = first?.from === 0 ? first.text : '';
    const startsDeclaration = words.contextualKeywords.includes(head) &&
        (head === 'primitive' ? second?.kind === '(' || third?.kind === ':' : isCapitalised(second));
    let declared = state.declared;
    if (head === 'data' || (startsDeclaration && head !== 'primitive' && head !== 'module')) {
        // Constraints come first: `data (Simple a) => Pair a`.
        const end = tokens.findIndex(token => ['=', ':', 'where'].includes(token.kind));
        const header = end < 0 ? tokens : tokens.slice(0, end);
        const name = header.slice(header.findIndex(token => token.kind === '=>') + 1).find(isCapitalised);
        if (name) {
            declared = new Map(declared).set(name.text, head === 'gate' || head === 'controlled' ? 'gate' : 'dataType');
        }
    }
    const roleOfName = (token, index) => {
        const { text } = token;
        const [before, after] = [tokens[index - 1], tokens[index + 1]];
        const isRec = text === 'rec' && before?.kind === 'let' && (after?.kind === 'name' || after?.kind === '(');
        if (isRec || (index === 0 && startsDeclaration)) {
            return 'reserved';
        }
        if (isCapitalised(token)) {
            const listed = words.gates.includes(text) ? 'gate' : words.types.includes(text) ? 'dataType' : 'dataConstructor';
            return declared.get(text) ?? listed;
        }
        if (token.from === 0 && after?.kind === ':') {
            return 'definition';
        }
        return words.circuitPrimitives.includes(text) ? 'primitive' : null;
    };
    const roleOf = (token, index) => {
        if (token.kind === 'name') {
            return roleOfName(token, index);
        }
        if (words.keywords.includes(token.kind)) {
            return 'reserved';
        }
        return BY_KIND.get(token.kind) ?? (words.reservedSymbols.includes(token.kind) ? 'infix' : null);
    };
    return {
        tokens: tokens.map((token, index) => ({ ...token, role: roleOf(token, index) })),
        state: { commentDepth: depth, declared }
    };
}

;// ./lib/language/scanner.js
// Text to tokens, a line at a time, for both colours and indentation. It accepts any text.
const NAME = String.raw `[\p{L}\p{Nl}\p{No}_][\p{L}\p{N}\p{M}_']*`;
const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, String.raw `\$&`);
class Scanner {
    vocabulary;
    pattern;
    ownKinds;
    constructor(vocabulary) {
        this.vocabulary = vocabulary;
        const { keywords, reservedSymbols, brackets, aliases, symbol, number } = vocabulary;
        const allBrackets = Object.entries(brackets).flat();
        const anyOf = (texts) => [...texts].sort((a, b) => b.length - a.length).map(escaped).join('|');
        const kinds = {
            comment: '--.*',
            blockComment: String.raw `\{-`,
            command: String.raw `(?<=^\s*):(?:\p{Ll}[\p{L}\p{N}_-]*|\?)`,
            bracket: `${anyOf(allBrackets)}|[,;]`,
            alias: anyOf(Object.keys(aliases)),
            name: NAME,
            number,
            annotation: String.raw `#[A-Z]\w*`,
            hole: String.raw `\?${NAME}|\?(?=[),\]])`,
            // `x=-1` and `f=\x` are two operators each.
            op: String.raw `(?:->|=>|[=:])(?=[-!\\?](?!${symbol}))|(?:(?!--)${symbol})+|` + `\`${NAME}\``,
            string: '"[^"]*"?',
            stray: String.raw `\S`
        };
        const groups = Object.entries(kinds).map(([kind, source]) => `(?<${kind}>${source})`);
        this.pattern = new RegExp(groups.join('|'), 'gu');
        this.ownKinds = new Set([...keywords, ...reservedSymbols, ...allBrackets, ',', ';']);
    }
    /** The tokens of a line that starts inside `depth` block comments, and the depth at its end. */
    scan(line, depth) {
        const tokens = [];
        let position = 0;
        const add = (kind, from, to, text = line.slice(from, to)) => {
            tokens.push({ kind, text, from, to });
            position = to;
        };
        const finishComment = (from) => {
            const marks = /\{-|-\}/g;
            marks.lastIndex = position;
            for (let mark; depth > 0 && (mark = marks.exec(line));) {
                depth += mark[0] === '{-' ? 1 : -1;
            }
            add('comment', from, depth > 0 ? line.length : marks.lastIndex);
        };
        if (depth > 0) {
            finishComment(0);
        }
        for (;;) {
            this.pattern.lastIndex = position;
            const found = this.pattern.exec(line);
            if (!found) {
                return { tokens, depth };
            }
            const [written, from, to] = [found[0], found.index, this.pattern.lastIndex];
            const kind = Object.keys(found.groups ?? {}).find(name => found.groups?.[name] !== undefined) ?? 'stray';
            if (kind === 'blockComment') {
                [position, depth] = [to, 1];
                finishComment(from);
                continue;
            }
            const text = kind === 'alias' ? (this.vocabulary.aliases[written] ?? written) : written;
            add(this.ownKinds.has(text) ? text : kind === 'alias' ? 'op' : kind, from, to, text);
            if (kind === 'command' && this.vocabulary.pathCommands.includes(text.slice(1))) {
                // Only a `--` that starts a word is a comment here, since a path may hold one.
                const path = /^(?:\s+(?!--)\S+)+/.exec(line.slice(to));
                if (path) {
                    add('string', to, to + path[0].length);
                }
            }
        }
    }
}

;// ./lib/language/mode.js
// The language as CodeMirror wants it.







/** The line that makes a Python cell ours. */
const MAGIC = /^\s*%%pq(?=\s|$)/;
// Only tags that JupyterLab's style knows, under names that CodeMirror has not taken, as it has `type`.
// style/language.css gives the first six their colours.
const TAGS = {
    gate: [highlight_1_0_singleton_.tags.tagName, highlight_1_0_singleton_.tags.strong],
    dataType: highlight_1_0_singleton_.tags.attributeName,
    primitive: highlight_1_0_singleton_.tags.standard(highlight_1_0_singleton_.tags.variableName),
    command: [highlight_1_0_singleton_.tags.meta, highlight_1_0_singleton_.tags.strong],
    hole: [highlight_1_0_singleton_.tags.link, highlight_1_0_singleton_.tags.strong],
    dataConstructor: highlight_1_0_singleton_.tags.atom,
    definition: highlight_1_0_singleton_.tags.strong,
    reserved: highlight_1_0_singleton_.tags.keyword,
    infix: highlight_1_0_singleton_.tags.operator,
    numeral: highlight_1_0_singleton_.tags.number,
    quoted: highlight_1_0_singleton_.tags.string,
    remark: highlight_1_0_singleton_.tags.comment
};
function languageSupport(vocabulary) {
    const scanner = new Scanner(vocabulary);
    const withoutMagic = (text) => text.replace(MAGIC, magic => magic.replace('%%pq', '    '));
    const language = language_6_0_singleton_.StreamLanguage.define({
        name: LANGUAGE,
        startState: () => ({ line: FIRST_LINE, tokens: [], next: 0 }),
        copyState: state => ({ ...state }),
        token(stream, state) {
            if (stream.sol()) {
                const { tokens, state: line } = rolesInLine(scanner, withoutMagic(stream.string), state.line);
                Object.assign(state, { line, tokens, next: 0 });
                if (stream.match(MAGIC)) {
                    return 'command';
                }
            }
            const token = state.tokens[state.next];
            if (!token || stream.pos < token.from) {
                stream.pos = token?.from ?? stream.string.length;
                return null;
            }
            stream.pos = token.to;
            state.next += 1;
            return token.role;
        },
        tokenTable: TAGS,
        languageData: {
            commentTokens: { line: '--', block: { open: '{-', close: '-}' } },
            closeBrackets: { brackets: ['(', '[', '{', '"'] } // not `'`, which ends names
        }
    });
    const indentation = language_6_0_singleton_.indentService.of(({ state, simulatedBreak }, position) => {
        // Only for Enter: indentation has meaning, so that of a line already written is not ours to change.
        if (simulatedBreak === null) {
            return null;
        }
        return nextIndent(scanner, state.sliceDoc(0, position).replace(/^\s*%%pq(?:[ \t]+|$)/m, ''));
    });
    return new language_6_0_singleton_.LanguageSupport(language, state_6_2_singleton_.Prec.high([indentation, language_6_0_singleton_.indentUnit.of(' '.repeat((/* inlined export .INDENT */2)))]));
}

;// ./lib/page/order.js
// Telling the kernel the order of the cells.


function codeCells(notebook) {
    return Array.from(notebook.cells).filter((cell) => cell.type === 'code');
}
/** The id of a Jupyter session outlasts a reload of the browser and a renaming of the file. */
function pageOf({ model, sessionContext }) {
    return { notebook: sessionContext.session?.id ?? '', page: codeCells(model).map(cell => cell.id) };
}
const wrapped = new WeakSet();
/**
 * Puts the page in the metadata of each request to run, complete or inspect, so that it cannot come late or be taken
 * for another notebook's. JupyterLab has no hook for that, so this wraps a method of the notebook's own connection.
 */
function sendPageWithRequests({ context }, notebooks) {
    const cellOf = ({ header, metadata }) => {
        if (header.msg_type === 'complete_request' || header.msg_type === 'inspect_request') {
            return notebooks.currentWidget?.context === context ? notebooks.activeCell?.model.id : undefined;
        }
        return header.msg_type === 'execute_request' ? metadata.cellId : undefined;
    };
    const wrap = () => {
        const kernel = context.sessionContext.session?.kernel;
        if (!kernel || wrapped.has(kernel)) {
            return; // two views of a notebook share one connection
        }
        wrapped.add(kernel);
        const send = kernel.sendShellMessage.bind(kernel);
        let mentionsUs = false;
        kernel.sendShellMessage = (message, ...options) => {
            const cellId = cellOf(message);
            if (cellId) {
                // Other notebooks' requests are left as they are. Once mentioned, the magic may be loaded.
                mentionsUs ||=
                    kernel.name === LANGUAGE ||
                        hasOurKernel(context.model) ||
                        codeCells(context.model).some(cell => /%pq|pq_kernel/.test(cell.sharedModel.getSource()));
                if (mentionsUs) {
                    message.metadata = { ...message.metadata, cellId, [CHANNEL]: pageOf(context) };
                }
            }
            return send(message, ...options);
        };
    };
    wrap();
    context.sessionContext.kernelChanged.connect(wrap);
}

// EXTERNAL MODULE: consume shared module (default) @lumino/signaling@^2.0.0 (singleton)
var signaling_2_0_singleton_ = __webpack_require__(602);
;// ./lib/page/staleness.js
// Which cells of a notebook are stale, and why.






const textOf = (cell) => cell.sharedModel.getSource().trimEnd();
class Staleness {
    panel;
    static all = new WeakMap();
    static of(panel) {
        const staleness = this.all.get(panel) ?? new Staleness(panel);
        this.all.set(panel, staleness);
        return staleness;
    }
    changed = new signaling_2_0_singleton_.Signal(this);
    /** The stale cells by id, top first. */
    reasons = new Map();
    // These two outlast a restart of the kernel, as the outputs do.
    lastText = new Map();
    outdated = new Set();
    known = new Set(); // the cells that this kernel has run
    answered = false;
    asking = null;
    mustAsk = false;
    updateIsDue = false;
    constructor(panel) {
        this.panel = panel;
        const { model, sessionContext } = panel.context;
        /* eslint-disable @typescript-eslint/unbound-method -- Lumino binds them to `this` */
        model.contentChanged.connect(this.updateSoon, this);
        model.cells.changed.connect(this.onCellsChanged, this);
        sessionContext.connectionStatusChanged.connect(this.onConnection, this);
        sessionContext.kernelChanged.connect(this.onConnection, this);
        sessionContext.iopubMessage.connect(this.onMessage, this);
        notebook_4_2_singleton_.NotebookActions.executionScheduled.connect(this.onScheduled, this);
        /* eslint-enable */
        panel.disposed.connect(() => signaling_2_0_singleton_.Signal.clearData(this));
        void panel.context.ready.then(() => {
            for (const cell of panel.isDisposed ? [] : codeCells(model)) {
                if (cell.executionCount !== null) {
                    this.lastText.set(cell.id, textOf(cell));
                }
            }
            this.onConnection();
        });
    }
    /** Asks the kernel. One request is out at a time, and a reply that events have overtaken is dropped. */
    refresh() {
        this.mustAsk = true;
        return (this.asking ??= this.askUntilSettled().finally(() => (this.asking = null)));
    }
    async askUntilSettled() {
        await Promise.resolve(); // a move is a deletion and an insertion, and Run All is many requests
        let reply = null;
        while (this.mustAsk && !this.panel.isDisposed) {
            this.mustAsk = false;
            const kernel = this.panel.sessionContext.session?.kernel;
            reply = kernel ? await ask(kernel, 'stale', pageOf(this.panel.context)) : null;
        }
        this.answered = reply !== null;
        this.known = new Set(Object.keys(reply?.ran ?? {}));
        for (const [id, text] of Object.entries(reply?.ran ?? {})) {
            this.lastText.set(id, text.trimEnd());
            this.outdated.delete(id);
        }
        reply?.stale.forEach(id => this.outdated.add(id));
        this.update();
    }
    /** Python logs an error at each request until the magic is loaded, so it is asked only with a reason. */
    get isListening() {
        return this.answered || hasOurKernel(this.panel.context.model);
    }
    onConnection() {
        const { model, sessionContext } = this.panel.context;
        if (this.panel.isDisposed || sessionContext.session?.kernel?.connectionStatus !== 'connected') {
            return;
        }
        if (this.isListening || codeCells(model).some(cell => cell.executionCount !== null && usesMagic(textOf(cell)))) {
            void this.refresh();
        }
    }
    onCellsChanged() {
        this.updateSoon();
        if (this.isListening) {
            void this.refresh();
        }
    }
    /** Whoever sent the cell. The request waits in the kernel's queue until the cell has finished. */
    onMessage(_, message) {
        if (services_7_2_singleton_.KernelMessage.isExecuteInputMsg(message) && (this.isListening || usesMagic(message.content.code))) {
            void this.refresh();
        }
    }
    onScheduled(_, { notebook, cell }) {
        if (notebook !== this.panel.content) {
            return;
        }
        const [id, text] = [cell.model.id, textOf(cell.model)];
        const kernel = this.panel.sessionContext.session?.kernel;
        if (!text && kernel && this.known.has(id)) {
            void ask(kernel, 'blank', { ...pageOf(this.panel.context), cell: id });
            void this.refresh();
        }
        else if (text && this.isOurs(text)) {
            this.known.add(id);
        }
        this.lastText.set(id, text);
        this.outdated.delete(id);
        this.mustAsk = true; // a reply that is on its way knows nothing of this run
        this.updateSoon();
    }
    isOurs(text) {
        return usesMagic(text) || hasOurKernel(this.panel.context.model);
    }
    updateSoon() {
        if (!this.updateIsDue) {
            this.updateIsDue = true;
            setTimeout(() => this.update());
        }
    }
    update() {
        this.updateIsDue = false;
        if (this.panel.isDisposed) {
            return;
        }
        const { model } = this.panel.context;
        const [cells, allAreOurs] = [codeCells(model), hasOurKernel(model)];
        const lowestKnown = cells.map(cell => this.known.has(cell.id)).lastIndexOf(true);
        const reasons = new Map();
        cells.forEach((cell, index) => {
            const text = textOf(cell);
            const [isKnown, hasRun] = [this.known.has(cell.id), typeof cell.executionCount === 'number'];
            if (!isKnown && !allAreOurs && !usesMagic(text)) {
                return;
            }
            if ((isKnown || hasRun) && text !== (this.lastText.get(cell.id) ?? text)) {
                reasons.set(cell.id, 'edited');
            }
            else if (hasRun && this.outdated.has(cell.id)) {
                reasons.set(cell.id, 'outdated');
            }
            else if (!isKnown && text && index < lowestKnown) {
                reasons.set(cell.id, 'skipped');
            }
        });
        this.reasons = reasons;
        this.changed.emit();
    }
}

;// ./lib/editor/offsets.js
// The kernel counts code points, and the editor counts UTF-16 units. They differ after a character such as 𝟙.
function toKernel(text, offset) {
    return Array.from(text.slice(0, offset)).length;
}
function toEditor(text, { from, to }) {
    const points = Array.from(text);
    const units = (count) => points.slice(0, count).join('').length;
    return { from: units(from), to: units(to) };
}
/** A mistake at the very end, or between two characters, still needs one to underline. */
function visible(text, { from, to }) {
    if (text.slice(from, to).trim()) {
        return { from, to };
    }
    const before = text.slice(0, from).trimEnd();
    return { from: before.length - (Array.from(before).pop()?.length ?? 0), to: before.length };
}

;// ./lib/editor/analyst.js
// Asking the kernel about the text of one cell, which need not have run.






const PATIENCE = 150; // milliseconds; an answer that comes sooner is not worth cancelling
class Analyst {
    model;
    notebooks;
    latest = 0;
    waiting;
    startedAt = Infinity;
    constructor(model, notebooks) {
        this.model = model;
        this.notebooks = notebooks;
    }
    /** The notebook, if this is one of its code cells. */
    get panel() {
        return this.notebooks.find(({ model }) => !!model && codeCells(model).some(cell => cell === this.model));
    }
    /** Null if the cell is not ours or the kernel has no answer. Undefined if a later question has taken its place. */
    async findings(text, offset) {
        const turn = ++this.latest;
        await this.waiting; // one at a time, so that a busy kernel is not left with a queue of them
        if (turn !== this.latest) {
            return undefined;
        }
        const panel = this.panel;
        const kernel = panel?.sessionContext.session?.kernel;
        if (!panel || !kernel || !text.trim() || !isOurs(panel, text)) {
            return null;
        }
        const cell = codeCells(panel.context.model).find(each => each === this.model)?.id ?? '';
        const question = { ...pageOf(panel.context), cell, text, offset: toKernel(text, offset) };
        const reply = await (this.waiting = ask(kernel, 'analyse', question, () => (this.startedAt = performance.now())));
        this.startedAt = Infinity;
        return reply;
    }
    /** The text has changed, so the kernel need not finish what it was asked. */
    abandon() {
        this.latest++;
        const kernel = performance.now() - this.startedAt > PATIENCE && this.panel?.sessionContext.session?.kernel;
        if (kernel) {
            this.startedAt = Infinity;
            cancel(kernel);
        }
    }
}
function isOurs(panel, text) {
    return hasOurKernel(panel.context.model) || (MAGIC.test(text) && Staleness.of(panel).isListening);
}

// EXTERNAL MODULE: consume shared module (default) @lumino/widgets@^2.0.0 (singleton)
var widgets_2_0_singleton_ = __webpack_require__(469);
;// ./lib/editor/contextPanel.js
// The side panel: the typing context and the circuit under construction, as the selected cell leaves them.




const DELAY = 100; // milliseconds, so that moving down the page does not ask at every cell
function contextPanel_element(tag, ...content) {
    const made = document.createElement(tag);
    made.append(...content);
    return made;
}
function typings(rows, otherwise) {
    const items = rows.map(([name, type]) => contextPanel_element('li', contextPanel_element('b', name), ` : ${type}`));
    return rows.length ? contextPanel_element('ul', ...items) : contextPanel_element('p', otherwise);
}
function sections({ linear, parameters, status, picture, note }) {
    const image = picture && Object.assign(contextPanel_element('img'), { alt: picture.alt });
    if (picture && image) {
        image.src = `data:image/svg+xml,${encodeURIComponent(picture.svg)}`;
    }
    const frame = Object.assign(contextPanel_element('div', image ?? ''), { className: 'pq-Context-picture', tabIndex: 0 });
    return [
        ...(note ? [Object.assign(contextPanel_element('p', note), { className: 'pq-Context-note' })] : []),
        contextPanel_element('h3', 'To be used exactly once'),
        typings(linear, 'No wires.'),
        contextPanel_element('h3', 'Parameters'),
        typings(parameters, 'None.'),
        contextPanel_element('h3', 'Circuit'),
        contextPanel_element('p', status),
        ...(image ? [frame] : [])
    ];
}
class ContextPanel extends widgets_2_0_singleton_.Widget {
    notebooks;
    timer;
    isAsking = false;
    mustAsk = false;
    page;
    shown = '';
    constructor(notebooks) {
        super();
        this.notebooks = notebooks;
        this.id = 'pq-kernel-context';
        this.title.label = 'Circuit';
        this.title.caption = 'The variables and the circuit at the selected cell';
        this.addClass('pq-Context');
        this.node.setAttribute('role', 'region');
        this.node.setAttribute('aria-label', this.title.caption);
        notebooks.activeCellChanged.connect(this.refreshSoon);
        notebooks.currentChanged.connect(this.refreshSoon);
    }
    onAfterShow() {
        this.refreshSoon();
    }
    onAfterAttach() {
        this.refreshSoon();
    }
    refreshSoon = () => {
        clearTimeout(this.timer);
        this.timer = setTimeout(() => void this.refresh(), DELAY);
    };
    async refresh() {
        this.mustAsk = this.isVisible;
        if (this.isAsking) {
            return;
        }
        this.isAsking = true;
        while (this.mustAsk) {
            this.mustAsk = false;
            this.display(await this.context());
        }
        this.isAsking = false;
    }
    async context() {
        const panel = this.notebooks.currentWidget;
        this.page?.changed.disconnect(this.refreshSoon);
        this.page = panel ? Staleness.of(panel) : undefined;
        this.page?.changed.connect(this.refreshSoon);
        const kernel = panel?.sessionContext.session?.kernel;
        if (!panel || !kernel || !this.page?.isListening) {
            return null;
        }
        const upToHere = panel.content.widgets.slice(0, panel.content.activeCellIndex + 1);
        const cell = upToHere.filter(({ model }) => model.type === 'code').pop()?.model.id;
        return ask(kernel, 'context', { ...pageOf(panel.context), cell });
    }
    /** An answer that has not changed leaves the panel scrolled where it was. */
    display(context) {
        const key = JSON.stringify(context);
        if (key !== this.shown) {
            this.shown = key;
            const content = context ? sections(context) : [contextPanel_element('p', 'Select a cell of a Proto-Quipper notebook.')];
            this.node.replaceChildren(contextPanel_element('h2', 'After the selected cell'), ...content);
        }
    }
}

// EXTERNAL MODULE: consume shared module (default) @codemirror/view@^6.9.6 (singleton)
var view_6_9_singleton_ = __webpack_require__(24);
;// ./lib/editor/hover.js
// What is under the pointer: the mistake there, or else its type and the linear variables that are alive.


/** A program's text only ever goes in as text. */
function paragraph(name, text) {
    return Object.assign(document.createElement('div'), { className: name, textContent: text });
}
function tooltip({ mistakes, typing }, text, offset) {
    const dom = paragraph('pq-Hover', '');
    dom.setAttribute('role', 'tooltip');
    let range = null;
    for (const { message, hint, places } of mistakes) {
        for (const place of places) {
            const { from, to } = visible(text, toEditor(text, place));
            if (from <= offset && offset < to) {
                range ??= { from, to };
                dom.append(paragraph('pq-Hover-mistake', message));
                dom.append(...[place.label, hint].filter(Boolean).map(words => paragraph('pq-Hover-remark', words)));
                break;
            }
        }
    }
    if (typing) {
        range ??= toEditor(text, typing);
        dom.append(paragraph('pq-Hover-type', typing.text));
        if (typing.alive.length) {
            dom.append(paragraph('pq-Hover-remark', `Still to be used: ${typing.alive.join(', ')}`));
        }
    }
    return range && { pos: range.from, end: range.to, create: () => ({ dom }) };
}
function hover(analyst) {
    const source = (0,view_6_9_singleton_.hoverTooltip)(async ({ state }, position, side) => {
        const [text, offset] = [state.doc.toString(), Math.max(side < 0 ? position - 1 : position, 0)];
        const answer = await analyst.findings(text, offset);
        return answer ? tooltip(answer, text, offset) : null;
    }, { hideOnChange: true });
    return [source, (0,view_6_9_singleton_.tooltips)({ parent: tooltipLayer() })];
}
let hover_layer;
/** A cell cuts off whatever reaches outside it, so tooltips live at the top of the document. */
function tooltipLayer() {
    return (hover_layer ??= document.body.appendChild(paragraph('pq-TooltipLayer', '')));
}

;// ./lib/editor/underlines.js
// Underlines for mistakes and holes, and the light on a linear variable's binding and its use.




const AFTER_TYPING = 250; // milliseconds
const AFTER_MOVING = 60;
const found = state_6_2_singleton_.StateEffect.define();
function marks(text, places) {
    const ranges = places.map(([range, name]) => ({ ...visible(text, toEditor(text, range)), name }));
    const drawn = ranges.filter(({ from, to }) => from < to);
    return view_6_9_singleton_.Decoration.set(drawn.map(({ from, to, name }) => view_6_9_singleton_.Decoration.mark({ class: name }).range(from, to)), true);
}
/** They move with the text until the next answer, so that they do not flicker. */
const mistakes = state_6_2_singleton_.StateField.define({
    create: () => view_6_9_singleton_.Decoration.none,
    update(shown, { changes, effects, newDoc }) {
        const answer = effects.find(effect => effect.is(found));
        if (!answer) {
            return shown.map(changes);
        }
        const places = (answer.value?.mistakes ?? []).flatMap(({ isHole, places }) => places.map((place, index) => [place, index ? 'pq-SecondPlace' : isHole ? 'pq-Hole' : 'pq-Mistake']));
        return marks(newDoc.toString(), places);
    },
    provide: field => view_6_9_singleton_.EditorView.decorations.from(field)
});
const uses = state_6_2_singleton_.StateField.define({
    create: () => view_6_9_singleton_.Decoration.none,
    update(shown, { docChanged, effects, newDoc }) {
        const answer = effects.find(effect => effect.is(found));
        if (!answer) {
            return docChanged ? view_6_9_singleton_.Decoration.none : shown;
        }
        const { bindings = [], uses = [] } = answer.value ?? {};
        return marks(newDoc.toString(), [
            ...bindings.map((place) => [place, 'pq-Binding']),
            ...uses.map((place) => [place, 'pq-Use'])
        ]);
    },
    provide: field => view_6_9_singleton_.EditorView.decorations.from(field)
});
class Watcher {
    view;
    analyst;
    timer;
    page;
    isAlive = true;
    constructor(view, analyst) {
        this.view = view;
        this.analyst = analyst;
    }
    update({ docChanged, selectionSet, focusChanged }) {
        if (docChanged) {
            this.analyst.abandon();
            this.askAfter(AFTER_TYPING);
        }
        else if ((selectionSet || focusChanged) && this.timer === undefined) {
            this.askAfter(AFTER_MOVING);
        }
    }
    destroy() {
        this.isAlive = false;
        clearTimeout(this.timer);
        this.page?.changed.disconnect(this.onPageChanged);
    }
    /** Running or deleting a cell above may mend a mistake here, or make one. */
    onPageChanged = () => {
        if (this.timer === undefined && (this.view.hasFocus || this.view.state.field(mistakes).size)) {
            this.askAfter(AFTER_TYPING);
        }
    };
    askAfter(delay) {
        clearTimeout(this.timer);
        this.timer = setTimeout(() => void this.ask(), delay);
    }
    async ask() {
        this.timer = undefined;
        const panel = this.analyst.panel;
        if (panel && !this.page) {
            this.page = Staleness.of(panel);
            this.page.changed.connect(this.onPageChanged);
        }
        const { doc, selection } = this.view.state;
        const answer = await this.analyst.findings(doc.toString(), selection.main.head);
        if (this.isAlive && this.view.state.doc === doc && answer !== undefined) {
            const shown = answer && !this.view.hasFocus ? { ...answer, bindings: [], uses: [] } : answer;
            this.view.dispatch({ effects: found.of(shown) });
        }
    }
}
function underlines(analyst) {
    return [mistakes, uses, view_6_9_singleton_.ViewPlugin.define(view => new Watcher(view, analyst))];
}

;// ./lib/editor/editorPlugin.js
// Types as you type: the plugin that puts the parts of this folder into JupyterLab.





const SHOW_CONTEXT = 'pq-kernel:show-context';
function addToEditors(extensions, notebooks) {
    extensions.addExtension({
        name: 'pq-kernel:analysis',
        factory: ({ inline, model }) => {
            const parts = () => [underlines(new Analyst(model, notebooks)), hover(new Analyst(model, notebooks))];
            return inline ? codemirror_4_2_singleton_.EditorExtensionRegistry.createImmutableExtension(parts()) : null;
        }
    });
}
function addContextPanel({ commands, shell }, notebooks, palette) {
    const panel = new ContextPanel(notebooks);
    shell.add(panel, 'right', { rank: 50 });
    commands.addCommand(SHOW_CONTEXT, {
        label: 'Show the Circuit Panel',
        execute: () => shell.activateById(panel.id)
    });
    palette?.addItem({ command: SHOW_CONTEXT, category: 'Proto-Quipper' });
}

;// ./lib/language/magicCells.js
// Making a Python cell ours for as long as it starts with `%%pq`.



const LOOKAHEAD = 200; // characters, which leaves room for blank lines above the magic
/** The cell's MIME type stays Python's, since the notebook owns it. Our language just takes precedence. */
function magicCells(load) {
    const compartment = new state_6_2_singleton_.Compartment();
    const none = [];
    const isMagic = (state) => MAGIC.test(state.sliceDoc(0, LOOKAHEAD));
    const watcher = view_6_9_singleton_.ViewPlugin.define(view => {
        let alive = true;
        const check = () => {
            if (isMagic(view.state) === (compartment.get(view.state) === none)) {
                // This also waits for the update to end, since none may start inside another.
                void load().then(support => {
                    if (alive) {
                        view.dispatch({ effects: compartment.reconfigure(isMagic(view.state) ? support : none) });
                    }
                });
            }
        };
        check();
        return { update: check, destroy: () => (alive = false) };
    });
    return [state_6_2_singleton_.Prec.highest(compartment.of(none)), watcher];
}

;// ./lib/language/vocabulary.js
// The words and symbols of the language. Their one source is pq_kernel/syntax/vocabulary.py.
/** It lies beside the bundle, so that a new gate needs no build. Its name has no hash, so no cache may keep it. */
async function fetchVocabulary() {
    const response = await fetch(`${__webpack_require__.p}vocabulary.json`, { cache: 'no-cache' });
    return (await response.json());
}

;// ./lib/language/registration.js
// Telling JupyterLab where the language is used: cells, `%%pq` cells, fences and files.





const MIME_TYPE = 'text/x-proto-quipper';
const DISPLAY_NAME = 'Proto-Quipper';
const EXTENSIONS = ['pq', 'dpq'];
function registerLanguage(documents, languages, editorExtensions, mimeTypes) {
    let support;
    const load = () => (support ??= fetchVocabulary().then(languageSupport));
    languages.addLanguage({
        name: LANGUAGE,
        displayName: DISPLAY_NAME,
        alias: [...EXTENSIONS, 'pq-error'],
        mime: MIME_TYPE,
        extensions: EXTENSIONS,
        load
    });
    documents.addFileType({
        name: LANGUAGE,
        displayName: DISPLAY_NAME,
        mimeTypes: [MIME_TYPE],
        extensions: EXTENSIONS.map(extension => `.${extension}`)
    });
    editorExtensions.addExtension({
        name: 'pq-kernel:magic-cells',
        factory: ({ inline }) => (inline ? codemirror_4_2_singleton_.EditorExtensionRegistry.createImmutableExtension(magicCells(load)) : null)
    });
    // The kernel, and so every saved notebook, names Haskell's mode, for the front ends that lack this extension.
    const usual = mimeTypes.getMimeTypeByLanguage.bind(mimeTypes);
    mimeTypes.getMimeTypeByLanguage = info => (info.name === LANGUAGE ? MIME_TYPE : usual(info));
}

;// ./lib/page/marks.js
// The mark on a stale cell: a bar beside it, a faded output, and a button that runs it.

const WORDING = {
    edited: { label: 'edited', explanation: 'This cell was edited since it ran. The cells below use its earlier text.' },
    outdated: { label: 'out of date', explanation: 'The cells above have changed since this one ran.' },
    skipped: { label: 'not run', explanation: 'This cell has not run, so the cells below leave it out.' }
};
function showMarks(panel, staleness) {
    const buttons = new WeakMap();
    const newButton = (cell) => {
        const button = document.createElement('button');
        button.className = 'pq-StaleMark';
        button.tabIndex = -1; // Shift-Enter does the same
        button.onclick = () => void notebook_4_2_singleton_.NotebookActions.runCells(panel.content, [cell], panel.sessionContext);
        buttons.set(cell, button);
        // In a long notebook, a cell has no editor until it is scrolled to.
        void cell.ready.then(() => {
            if (buttons.get(cell) === button) {
                cell.inputArea?.node.append(button);
            }
        });
        return button;
    };
    staleness.changed.connect(() => {
        for (const cell of panel.content.widgets) {
            const reason = staleness.reasons.get(cell.model.id);
            if (reason === undefined) {
                delete cell.node.dataset.pqStale;
                buttons.get(cell)?.remove();
                buttons.delete(cell);
            }
            else if (reason !== cell.node.dataset.pqStale) {
                cell.node.dataset.pqStale = reason;
                const button = buttons.get(cell) ?? newButton(cell);
                button.textContent = `${WORDING[reason].label} ▸ run`;
                button.title = `${WORDING[reason].explanation} Click to run it.`;
            }
        }
    });
}

;// ./lib/page/runStale.js
// Running the stale cells: the command, which schema/page.json gives a key and a menu item, and a toolbar button.



const COMMAND = 'pq-kernel:run-stale-cells';
const running = new WeakSet();
/** From the top, one at a time, since running one may make others stale. Each runs once, and an error ends it. */
async function runStaleCells(panel) {
    if (running.has(panel)) {
        return;
    }
    running.add(panel);
    const staleness = Staleness.of(panel);
    const done = new Set();
    try {
        for (;;) {
            await staleness.refresh();
            const cell = panel.content.widgets.find(({ model }) => staleness.reasons.has(model.id) && !done.has(model.id));
            if (!cell || !(await notebook_4_2_singleton_.NotebookActions.runCells(panel.content, [cell], panel.sessionContext))) {
                return;
            }
            done.add(cell.model.id);
        }
    }
    finally {
        running.delete(panel);
    }
}
function addRunStaleCommand(commands, notebooks, palette) {
    commands.addCommand(COMMAND, {
        label: 'Run Stale Cells',
        caption: 'Run the Proto-Quipper cells whose output no longer follows from the page',
        isEnabled: () => !!notebooks.currentWidget && Staleness.of(notebooks.currentWidget).reasons.size > 0,
        execute: () => notebooks.currentWidget && runStaleCells(notebooks.currentWidget)
    });
    palette?.addItem({ command: COMMAND, category: 'Notebook Operations' });
}
/** The button shows only while there are stale cells. */
function offerInToolbar(panel, staleness) {
    const item = new widgets_2_0_singleton_.Widget();
    const button = item.node.appendChild(document.createElement('button'));
    button.className = 'pq-RunStale';
    button.title = 'Run the stale cells from the top, and those that this makes stale';
    button.hidden = true;
    button.onclick = () => void runStaleCells(panel);
    if (!panel.toolbar.insertAfter('cellType', 'pq-run-stale', item)) {
        panel.toolbar.addItem('pq-run-stale', item);
    }
    staleness.changed.connect(() => {
        const count = staleness.reasons.size;
        button.hidden = count === 0;
        button.textContent = count === 1 ? 'Run 1 stale cell' : `Run ${String(count)} stale cells`;
    });
}

;// ./lib/index.js
// The plugins. Each can be turned off alone, with `jupyter labextension disable pq-kernel:NAME`.













const page = {
    id: 'pq-kernel:page',
    description: 'Tells the kernel the order of the cells, and marks those that are stale.',
    autoStart: true,
    requires: [notebook_4_2_singleton_.INotebookTracker],
    optional: [apputils_4_2_singleton_.ICommandPalette],
    activate(app, notebooks, palette) {
        addStyle(page_namespaceObject);
        addRunStaleCommand(app.commands, notebooks, palette);
        const attach = (panel) => {
            sendPageWithRequests(panel, notebooks);
            const staleness = Staleness.of(panel);
            showMarks(panel, staleness);
            offerInToolbar(panel, staleness);
        };
        notebooks.forEach(attach);
        notebooks.widgetAdded.connect((_, panel) => attach(panel));
    }
};
const language = {
    id: 'pq-kernel:language',
    description: 'Highlights and indents Proto-Quipper.',
    autoStart: true,
    requires: [codemirror_4_2_singleton_.IEditorLanguageRegistry, codemirror_4_2_singleton_.IEditorExtensionRegistry, codeeditor_4_2_singleton_.IEditorServices],
    activate(app, languages, extensions, editors) {
        addStyle(language_namespaceObject);
        registerLanguage(app.docRegistry, languages, extensions, editors.mimeTypeService);
    }
};
const editor = {
    id: 'pq-kernel:editor',
    description: 'Underlines mistakes, shows types, and shows the circuit at the selected cell.',
    autoStart: true,
    requires: [codemirror_4_2_singleton_.IEditorExtensionRegistry, notebook_4_2_singleton_.INotebookTracker],
    optional: [apputils_4_2_singleton_.ICommandPalette],
    activate(app, extensions, notebooks, palette) {
        addStyle(editor_namespaceObject);
        addToEditors(extensions, notebooks);
        addContextPanel(app, notebooks, palette);
    }
};
function addStyle(text) {
    document.head.appendChild(document.createElement('style')).textContent = text;
}
/* harmony default export */ const lib = ([page, language, editor]);


/***/ }

}]);