"use strict";
(Array.isArray(self["webpackChunkpq_kernel"]) ? self["webpackChunkpq_kernel"] : (self["webpackChunkpq_kernel"] = [])).push([[606],{

/***/ 388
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
// EXTERNAL MODULE: consume shared module (default) @jupyterlab/rendermime@^4.2.0 (singleton)
var rendermime_4_2_singleton_ = __webpack_require__(236);
;// ./style/editor.css
const editor_namespaceObject = ".pq-Mistake,\n.pq-Hole,\n.pq-SecondPlace {\n  text-decoration: underline wavy var(--jp-error-color1) 1px;\n  text-decoration-skip-ink: none;\n  text-underline-offset: 3px;\n}\n\n.pq-Hole {\n  text-decoration-color: var(--jp-brand-color1);\n}\n\n.pq-SecondPlace {\n  text-decoration-style: dotted;\n}\n\n/* A binding is outlined and a use is filled, so that they differ by more than colour. */\n.pq-Binding,\n.pq-Use {\n  border-radius: 2px;\n  outline: 1px solid var(--jp-brand-color1);\n}\n\n.pq-Use {\n  background: color-mix(in srgb, var(--jp-brand-color1) 30%, transparent);\n}\n\n.pq-TooltipLayer {\n  position: absolute;\n  top: 0;\n  z-index: 10000;\n}\n\n.pq-TooltipLayer .cm-tooltip.cm-tooltip {\n  border: 1px solid var(--jp-border-color1);\n  background: var(--jp-layout-color1);\n  box-shadow: var(--jp-elevation-z4);\n}\n\n.pq-Hover {\n  width: max-content;\n  max-width: 60ch;\n  padding: 6px 10px;\n  color: var(--jp-ui-font-color0);\n  font-family: var(--jp-ui-font-family);\n  font-size: var(--jp-ui-font-size1);\n  white-space: pre-wrap;\n}\n\n.pq-Hover > * + * {\n  margin-top: 4px;\n}\n\n.pq-Hover-mistake {\n  font-weight: 600;\n}\n\n.pq-Hover-remark {\n  color: var(--jp-ui-font-color1);\n}\n\n.pq-Hover code {\n  padding: 0 2px;\n  background: var(--jp-layout-color2);\n}\n\n.pq-Hover code,\n.pq-Hover-type,\n.pq-Context li {\n  font-family: var(--jp-code-font-family);\n  font-size: var(--jp-code-font-size);\n}\n\n.pq-Context.pq-Context {\n  min-width: 260px;\n  padding: 0 12px 12px;\n  overflow-y: auto;\n  background: var(--jp-layout-color1);\n  color: var(--jp-ui-font-color1);\n  font-size: var(--jp-ui-font-size1);\n}\n\n.pq-Context h2,\n.pq-Context h3 {\n  margin: 14px 0 4px;\n  font-size: var(--jp-ui-font-size1);\n}\n\n.pq-Context h2 {\n  font-size: var(--jp-ui-font-size0);\n  letter-spacing: 1px;\n  text-transform: uppercase;\n}\n\n.pq-Context p,\n.pq-Context ul {\n  margin: 4px 0;\n  padding: 0;\n  list-style: none;\n  overflow-wrap: anywhere;\n}\n\n.pq-Context .pq-Context-note {\n  padding-left: 8px;\n  border-left: 3px solid var(--jp-warn-color1);\n}\n\n.pq-Context-picture {\n  overflow-x: auto;\n}\n\n.pq-Context-picture img {\n  max-width: 100%;\n}\n";
;// ./style/language.css
const language_namespaceObject = "/*\n * JupyterLab colours fences in Markdown by its own style alone, which has too few hues for our kinds of word. So each\n * kind borrows one of its roles (see src/language/mode.ts), and the role's colour is changed only inside our code.\n */\n\n.cm-content[data-language='proto-quipper'],\n.pq-MagicLine,\ncode:is(.language-pq, .language-pq-error, .language-dpq, .language-proto-quipper) {\n  --jp-mirror-editor-tag-color: var(--pq-gate-color);\n  --jp-mirror-editor-attribute-color: var(--pq-type-color);\n  --jp-mirror-editor-builtin-color: var(--pq-primitive-color);\n  --jp-mirror-editor-meta-color: var(--pq-command-color);\n  --jp-mirror-editor-link-color: var(--pq-hole-color);\n  --jp-mirror-editor-atom-color: var(--pq-constructor-color);\n}\n\n/* What Python's grammar made of a `%pq` line must not show through. Any role's own style outranks this. */\n:where(.pq-MagicLine) {\n  color: var(--jp-content-font-color1);\n  font-style: normal;\n  font-weight: normal;\n}\n\nbody {\n  --pq-gate-color: #0b4fd8;\n  --pq-type-color: #00707a;\n  --pq-primitive-color: #a34e00;\n  --pq-command-color: #b0127a;\n  --pq-hole-color: #d01010;\n  --pq-constructor-color: #6b5b00;\n}\n\nbody[data-jp-theme-light='false'] {\n  --pq-gate-color: #6cb6ff;\n  --pq-type-color: #4fd6c8;\n  --pq-primitive-color: #ffab54;\n  --pq-command-color: #ff8ad0;\n  --pq-hole-color: #ff6b6b;\n  --pq-constructor-color: #dccf7a;\n}\n";
;// ./style/page.css
const page_namespaceObject = "/* Nothing here takes up room, so that no cell moves under the pointer when a mark comes or goes. */\n\n.jp-Cell[data-pq-stale] .jp-InputArea-editor {\n  border-color: var(--jp-warn-color1);\n  box-shadow: -4px 0 0 var(--jp-warn-color1);\n}\n\n/* Not in a cell that is being edited, whose output may be the error to mend. */\n.jp-Cell[data-pq-stale='outdated'] .jp-OutputArea-output {\n  opacity: 0.5;\n}\n\n.jp-Cell[data-pq-stale] .jp-InputArea {\n  position: relative;\n}\n\n.pq-StaleMark,\n.pq-RunStale {\n  border: 1px solid var(--jp-warn-color1);\n  border-radius: 3px;\n  background: color-mix(in srgb, var(--jp-warn-color1) 18%, var(--jp-layout-color1));\n  color: var(--jp-ui-font-color0);\n  font-family: var(--jp-ui-font-family);\n  white-space: nowrap;\n  cursor: pointer;\n}\n\n.pq-StaleMark:hover,\n.pq-RunStale:hover {\n  background: color-mix(in srgb, var(--jp-warn-color1) 40%, var(--jp-layout-color1));\n}\n\n.pq-StaleMark {\n  position: absolute;\n  right: 200px; /* clear of the cell's toolbar */\n  bottom: 0;\n  z-index: 2;\n  padding: 0 6px;\n  font-size: var(--jp-ui-font-size0);\n}\n\n.pq-RunStale {\n  align-self: center;\n  margin-left: 8px;\n  padding: 2px 8px;\n  font-size: var(--jp-ui-font-size1);\n}\n\n@media print {\n  .pq-StaleMark {\n    display: none;\n  }\n}\n";
;// ./style/pictures.css
const pictures_namespaceObject = ".pq-Picture {\n  position: relative;\n  font-family: var(--jp-ui-font-family);\n  font-size: var(--jp-ui-font-size1);\n  color: var(--jp-ui-font-color1);\n}\n\n.pq-Picture [hidden] {\n  display: none !important;\n}\n\n.pq-Viewport {\n  max-height: max(70vh, var(--pq-natural-height));\n  overflow: auto;\n  outline-offset: -2px;\n}\n\n/* So that the state is in sight together with the circuit. */\n.pq-Viewport.pq-mod-stepping {\n  max-height: max(45vh, 240px);\n}\n\n.pq-Sheet {\n  position: relative;\n  isolation: isolate;\n  user-select: none;\n}\n\n.pq-Picture .pq-Sheet img {\n  display: block;\n  width: 100%;\n  max-width: none;\n  height: 100%;\n  margin: 0;\n}\n\n.pq-Region {\n  position: absolute;\n  padding: 0;\n  border: none;\n  border-radius: 5px;\n  background: none;\n  cursor: pointer;\n}\n\n.pq-Region[data-kind='edge'] {\n  z-index: 1 !important;\n  border-radius: 11px;\n}\n\n.pq-Region.pq-mod-later {\n  background: rgb(255 255 255 / 62%);\n}\n\n[data-jp-theme-light='false'] .pq-Region.pq-mod-later {\n  background: rgb(30 33 40 / 62%);\n}\n\n.pq-Region:hover {\n  box-shadow: 0 0 0 1.5px var(--jp-brand-color2);\n}\n\n.pq-Region.pq-mod-now {\n  box-shadow: 0 0 0 2.5px var(--jp-brand-color1);\n}\n\n.pq-Picture :focus-visible {\n  outline: 2px dashed var(--jp-ui-font-color0);\n}\n\n.pq-PictureBar,\n.pq-StepBar {\n  display: flex;\n  gap: 4px;\n  align-items: center;\n  padding: 3px 2px;\n}\n\n/* A picture that only zooms keeps its buttons out of the way. */\n.pq-Picture:not(.pq-mod-circuit) .pq-PictureBar {\n  position: absolute;\n  top: 0;\n  right: 18px;\n}\n\n.pq-Picture:not(.pq-mod-circuit, :hover, :focus-within) .pq-PictureBar {\n  opacity: 0;\n}\n\n.pq-PictureButton {\n  min-width: 24px;\n  height: 24px;\n  padding: 0 7px;\n  border: 1px solid var(--jp-border-color2);\n  border-radius: 3px;\n  background: var(--jp-layout-color1);\n  color: var(--jp-ui-font-color1);\n  font: inherit;\n  white-space: nowrap;\n  cursor: pointer;\n}\n\n.pq-PictureButton:hover,\n.pq-PictureButton[aria-pressed='true'] {\n  border-color: var(--jp-brand-color1);\n  background: color-mix(in srgb, var(--jp-brand-color1) 18%, var(--jp-layout-color1));\n}\n\n.pq-PictureButton[aria-disabled='true'],\n.pq-State[aria-busy='true'] {\n  opacity: 0.45;\n}\n\n.pq-Viewport[aria-busy='true'],\n.pq-Viewport[aria-busy='true'] .pq-Region {\n  cursor: progress;\n}\n\n.pq-PictureStatus,\n.pq-StepCaption {\n  margin-left: 6px;\n}\n\n.pq-Slider {\n  flex: 0 0 min(320px, 45%);\n  accent-color: var(--jp-brand-color1);\n}\n\n.pq-State {\n  overflow-x: auto;\n  transition: opacity 0s 0.15s;\n}\n\n.pq-State[aria-busy='false'] {\n  transition: none;\n}\n\n.pq-Picture .pq-State img {\n  display: block;\n  max-width: none;\n  margin: 0;\n}\n\n.pq-Tip {\n  position: fixed;\n  inset: auto;\n  max-width: min(720px, 90vw);\n  margin: 0;\n  padding: 5px 8px;\n  border: 1px solid var(--jp-border-color1);\n  border-radius: 3px;\n  background: var(--jp-layout-color1);\n  box-shadow: var(--jp-elevation-z4);\n  color: var(--jp-ui-font-color1);\n  pointer-events: none;\n}\n\n.pq-TipTitle {\n  font-weight: 600;\n}\n\n.pq-TipPlace {\n  color: var(--jp-ui-font-color2);\n}\n\n.pq-Tip code {\n  font-family: var(--jp-code-font-family);\n  font-size: var(--jp-code-font-size);\n  white-space: pre-wrap;\n}\n\n.pq-Tip mark {\n  background: color-mix(in srgb, var(--jp-warn-color1) 35%, transparent);\n  color: inherit;\n  font-weight: 600;\n}\n\n@media print {\n  .pq-PictureBar,\n  .pq-StepBar {\n    display: none;\n  }\n}\n";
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
        if (words.symbolicNames.includes(text)) {
            return 'dataType';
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
        const { keywords, reservedSymbols, brackets, aliases, symbolicNames, symbol, number } = vocabulary;
        const allBrackets = Object.entries(brackets).flat();
        const anyOf = (texts) => [...texts].sort((a, b) => b.length - a.length).map(escaped).join('|');
        const kinds = {
            comment: '--.*',
            blockComment: String.raw `\{-`,
            command: String.raw `(?<=^\s*):(?:\p{Ll}[\p{L}\p{N}_-]*|\?)`,
            bracket: `${anyOf(allBrackets)}|[,;]`,
            alias: anyOf(Object.keys(aliases)),
            name: `${NAME}|${anyOf(symbolicNames)}`,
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
;// ./lib/elements.js
// Making elements. Text goes in as text, never as markup.
function elements_element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) {
        made.className = className;
    }
    made.append(...children);
    return made;
}
function pixels(length) {
    return `${String(length)}px`;
}
/** `name` is what a screen reader says, and `key` does the same from the keyboard. */
function elements_button(text, name, key, action) {
    const made = elements_element('button', 'pq-PictureButton', text);
    made.ariaLabel = name;
    made.title = `${name} (${key})`;
    made.onclick = action;
    return made;
}

;// ./lib/pictures/darkColours.js
// Our pictures in the colours of a dark theme. The light ones are in pq_kernel/render/canvas/palette.py.
const PAPER = [0x1a, 0x1d, 0x23];
/** The colours of phases and of heat maps stand for numbers. They are not listed, and are the same in every theme. */
const DARK = {
    '#fff': '#1a1d23',
    '#1b1f27': '#e8ebf0',
    '#5b6472': '#a9b2c0',
    '#aab2bf': '#687282',
    '#dde2e9': '#39404c',
    '#f7f8fa': '#22262e',
    '#0072b2': '#5cb8f0',
    '#e1f0fa': '#16354b',
    '#00795a': '#45c9a2',
    '#def4ec': '#143a30',
    '#9c4a7c': '#e096c3',
    '#f8e8f2': '#422739',
    '#b84f00': '#f5a25e',
    '#fdeee2': '#432b18',
    '#eceff3': '#323844',
    '#4b9fd5': '#3d8fc4',
    '#ffe08a': '#7a6214',
    '#fefefe': '#fefefe'
};
/** No colour that stands for a number is this pale in every channel, so one that is has been faded into white paper. */
const PALE = 0xb4;
function dark(colour) {
    const channels = [1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16));
    const least = Math.min(...channels);
    if (colour in DARK || !(least >= PALE)) {
        return DARK[colour] ?? colour;
    }
    // The same hue, as far above the dark paper as it was below the white.
    const tinted = channels.map((channel, index) => Math.round((PAPER[index] ?? 0) + 1.5 * (channel - least)));
    return '#' + tinted.map(channel => channel.toString(16).padStart(2, '0')).join('');
}
/** Only the paint of groups is changed. Text that looks like a tag has its `<` escaped, and is left alone. */
function darkened(svg) {
    return svg.replace(/<g fill=[^>]*>/g, tag => tag.replace(/#[0-9a-f]{3,6}/g, dark));
}
/** For the pictures that are HTML, so that they can be copied. They too bring their own paper and ink. */
function darkCodeStyle() {
    const code = `[data-jp-theme-light='false'] .jp-RenderedHTML pre[style*='color:#1b1f27']`;
    const inks = Object.entries(DARK).map(([was, now]) => `${code} [style='color:${was}'] { color: ${now} !important }`);
    const paper = `${code} { background: ${dark('#fff')} !important; color: ${dark('#1b1f27')} !important }`;
    return [paper, ...inks].join('\n');
}

;// ./lib/pictures/themedImage.js
// A picture that follows the theme. It is always an `<img>`, in which an SVG can run no script and fetch nothing.

// Held weakly, and not sought in the page, since JupyterLab takes cells out of it while they are out of sight.
const themedImage_images = new Set();
const sources = new WeakMap();
function showFigure(image, { svg, alt }) {
    if (!sources.has(image)) {
        themedImage_images.add(new WeakRef(image));
    }
    sources.set(image, svg);
    image.alt = alt;
    paint(image);
}
function paint(image) {
    const svg = sources.get(image) ?? '';
    const isDark = document.body.dataset.jpThemeLight === 'false';
    image.src = `data:image/svg+xml,${encodeURIComponent(isDark ? darkened(svg) : svg)}`;
}
function followTheme() {
    new MutationObserver(() => {
        for (const held of themedImage_images) {
            const image = held.deref();
            if (image) {
                paint(image);
            }
            else {
                themedImage_images.delete(held);
            }
        }
    }).observe(document.body, { attributeFilter: ['data-jp-theme-light'] });
}

;// ./lib/editor/contextPanel.js
// The side panel: the typing context and the circuit under construction, as the selected cell leaves them.






const DELAY = 100; // milliseconds, so that moving down the page does not ask at every cell
const SMALLEST_SCALE = 0.55; // a circuit shrinks to fit the panel as far as this, and then scrolls
function typings(rows, otherwise) {
    const items = rows.map(([name, type]) => elements_element('li', '', elements_element('b', '', name), ` : ${type}`));
    return rows.length ? elements_element('ul', '', ...items) : elements_element('p', '', otherwise);
}
function sections({ linear, parameters, status, picture, note }) {
    const image = picture && elements_element('img', '');
    if (picture && image) {
        image.onload = () => (image.style.minWidth = `${String(image.naturalWidth * SMALLEST_SCALE)}px`);
        showFigure(image, picture);
    }
    const frame = Object.assign(elements_element('div', 'pq-Context-picture', image ?? ''), { tabIndex: 0 });
    return [
        ...(note ? [elements_element('p', 'pq-Context-note', note)] : []),
        elements_element('h3', '', 'To be used exactly once'),
        typings(linear, 'No wires.'),
        elements_element('h3', '', 'Parameters'),
        typings(parameters, 'None.'),
        elements_element('h3', '', 'Circuit'),
        elements_element('p', '', status),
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
            const content = context ? sections(context) : [elements_element('p', '', 'Select a cell of a Proto-Quipper notebook.')];
            this.node.replaceChildren(elements_element('h2', '', 'After the selected cell'), ...content);
        }
    }
}

// EXTERNAL MODULE: consume shared module (default) @codemirror/view@^6.9.6 (singleton)
var view_6_9_singleton_ = __webpack_require__(24);
;// ./lib/editor/hover.js
// What is under the pointer: the mistake there, or else its type and the linear variables that are alive.



/** Messages quote code in backticks. */
function paragraph(name, text) {
    const parts = text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 ? elements_element('code', '', part) : part));
    return elements_element('div', name, ...parts);
}
function tooltip({ mistakes, typing }, text, offset) {
    const dom = elements_element('div', 'pq-Hover');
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
        if (typing.doc) {
            dom.append(paragraph('pq-Hover-remark', typing.doc));
        }
        if (typing.alive.length) {
            dom.append(paragraph('pq-Hover-remark', `Still to be used: ${typing.alive.join(', ')}`));
        }
    }
    return range && { pos: range.from, end: range.to, create: () => ({ dom, offset: { x: 0, y: 6 } }) };
}
function hover(analyst) {
    const source = (0,view_6_9_singleton_.hoverTooltip)(async ({ state, dom }, position, side) => {
        const [text, offset] = [state.doc.toString(), Math.max(side < 0 ? position - 1 : position, 0)];
        const answer = await analyst.findings(text, offset);
        return answer && dom.matches(':hover') ? tooltip(answer, text, offset) : null; // the pointer may have left
    }, { hideOnChange: true });
    return [source, (0,view_6_9_singleton_.tooltips)({ parent: tooltipLayer() })];
}
let hover_layer;
/** A cell cuts off whatever reaches outside it, so tooltips live at the top of the document. */
function tooltipLayer() {
    return (hover_layer ??= document.body.appendChild(elements_element('div', 'pq-TooltipLayer')));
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

;// ./lib/language/magicLines.js
// Colouring the `%pq` lines of a Python cell, over the colours that Python's grammar gives them.




/** What may stand before the magic: indentation, and perhaps the names that are given its value. */
const BEFORE_MAGIC = /^\s*(?:[\w., ]+=\s*)?(?=%pq(?:\s|$))/;
const PLAIN = 'pq-MagicLine'; // see style/language.css
const loaded = state_6_2_singleton_.StateEffect.define();
/** Each `%pq` with the rest of its line. */
function magicsIn(state) {
    const found = [];
    for (let number = 1; state.facet(language_6_0_singleton_.language)?.name === 'python' && number <= state.doc.lines; number++) {
        const line = state.doc.line(number);
        const before = BEFORE_MAGIC.exec(line.text);
        const around = before && (0,language_6_0_singleton_.syntaxTree)(state).resolveInner(line.from, 0);
        if (before && !around?.name.endsWith('String')) {
            found.push({ from: line.from + before[0].length, to: line.to });
        }
    }
    return found;
}
function magicLines_marks(state, support, from, to) {
    const made = [];
    let done = from;
    const markUpTo = (end, classes) => {
        if (end > done) {
            made.push(view_6_9_singleton_.Decoration.mark({ class: classes }).range(done, end));
            done = end;
        }
    };
    // The language knows the cell's magic, which is one character longer.
    const tree = support.language.parser.parse(`%${state.sliceDoc(from, to)}`);
    (0,highlight_1_0_singleton_.highlightTree)(tree, { style: tags => (0,language_6_0_singleton_.highlightingFor)(state, tags) }, (start, end, classes) => {
        markUpTo(from + start - 1, PLAIN);
        markUpTo(from + end - 1, `${PLAIN} ${classes}`);
    });
    markUpTo(to, PLAIN);
    return made;
}
function magicLines(load) {
    class Colours {
        view;
        decorations = view_6_9_singleton_.Decoration.none;
        support;
        hasAsked = false;
        isAlive = true;
        constructor(view) {
            this.view = view;
            this.colour(view.state);
        }
        update({ docChanged, transactions, startState, state }) {
            const isSetUpAnew = transactions.some(each => each.reconfigured || each.effects.some(one => one.is(loaded)));
            if (docChanged || isSetUpAnew || (0,language_6_0_singleton_.syntaxTree)(startState) !== (0,language_6_0_singleton_.syntaxTree)(state)) {
                this.colour(state);
            }
        }
        destroy() {
            this.isAlive = false;
        }
        colour(state) {
            const [magics, support] = [magicsIn(state), this.support];
            if (support) {
                this.decorations = view_6_9_singleton_.Decoration.set(magics.flatMap(({ from, to }) => magicLines_marks(state, support, from, to)));
            }
            else if (magics.length && !this.hasAsked) {
                this.hasAsked = true;
                void load().then(arrived => {
                    this.support = arrived;
                    if (this.isAlive) {
                        this.view.dispatch({ effects: loaded.of(null) });
                    }
                });
            }
        }
    }
    // The marks of highest precedence are the innermost, so theirs are the colours that show.
    return state_6_2_singleton_.Prec.highest(view_6_9_singleton_.ViewPlugin.fromClass(Colours, { decorations: colours => colours.decorations }));
}

;// ./lib/language/vocabulary.js
// The words and symbols of the language. Their one source is pq_kernel/syntax/vocabulary.py.
/** It lies beside the bundle, so that a new gate needs no build. Its name has no hash, so no cache may keep it. */
async function fetchVocabulary() {
    const response = await fetch(`${__webpack_require__.p}vocabulary.json`, { cache: 'no-cache' });
    return (await response.json());
}

;// ./lib/language/registration.js
// Telling JupyterLab where the language is used: cells, `%%pq` cells, `%pq` lines, fences and files.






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
        factory: ({ inline }) => inline ? codemirror_4_2_singleton_.EditorExtensionRegistry.createImmutableExtension([magicCells(load), magicLines(load)]) : null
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

;// ./lib/pictures/steps.js
// The order of the moments in a circuit, and those at which the slider stops.
/** Whether one moment comes no later than another, on the way to it. A box ends after all that is in it. */
function isReachedBy(step, now) {
    if (step.branch !== now.branch) {
        return now.branch.startsWith(step.branch);
    }
    const [first, second] = [step.at, now.at];
    if (second === null || first?.length === 0) {
        return true;
    }
    if (first === null || second.length === 0) {
        return false;
    }
    const differs = second.findIndex((index, depth) => index !== first[depth]);
    return differs < 0 || (first[differs] ?? Infinity) < (second[differs] ?? 0);
}
/** The start, and each step that is drawn on the way down through a branch to a tip of the tree. */
function stopsThrough(branch, regions) {
    const entered = new Set(regions.filter(region => region.kind === 'edge').map(region => region.branch));
    let tip = branch;
    while (entered.has(tip + '0') || entered.has(tip + '1')) {
        tip += entered.has(tip + '0') ? '0' : '1';
    }
    const stops = regions
        .filter(({ kind, branch }) => tip.startsWith(branch) && (kind === 'gate' || kind === 'closed' || kind === 'edge'))
        .map(({ kind, branch, at, label }) => ({ branch, at, label: `${kind === 'edge' ? 'where' : 'after'} ${label}` }));
    return [{ branch: '', at: [], label: 'at the start' }, ...stops];
}

;// ./lib/pictures/regionLayer.js
// A clear button over each gate, box and branch of a circuit, and the tip that says what it is.


const ACTIONS = {
    gate: 'Show the state after',
    closed: 'Open',
    opened: 'Close',
    edge: 'Fold',
    folded: 'Unfold',
    cut: 'Draw what follows',
    branch: 'Show the state at the end of'
};
/** A tip goes above the whole picture, where it hides no gate, if that is within this many pixels. */
const NEAR = 240;
function isSamePlace(first, second) {
    return first.branch === second.branch && first.at?.join() === second.at?.join();
}
class RegionLayer {
    viewport;
    onChoose;
    tip = elements_element('div', 'pq-Tip');
    buttons = new Map();
    constructor(viewport, onChoose) {
        this.viewport = viewport;
        this.onChoose = onChoose;
        this.tip.role = 'tooltip';
        this.tip.hidden = true;
        const followFocus = () => this.describe(this.focused?.matches(':focus-visible') ? this.focused : null);
        viewport.node.addEventListener('scroll', followFocus);
    }
    get focused() {
        return [...this.buttons.keys()].find(each => each === document.activeElement) ?? null;
    }
    /** The focus stays on the same box or branch, which is now drawn in another way. */
    show(regions) {
        const was = this.focused && this.buttons.get(this.focused);
        if (was) {
            this.viewport.node.focus({ preventScroll: true });
        }
        this.buttons.forEach((_, each) => each.remove());
        this.buttons = new Map(regions.map(region => [this.buttonFor(region), region]));
        this.viewport.sheet.append(...this.buttons.keys());
        this.describe(null);
        [...this.buttons].find(([, region]) => was && isSamePlace(region, was))?.[0].focus({ preventScroll: true });
    }
    buttonFor(region) {
        const made = elements_element('button', 'pq-Region');
        const { width, height } = this.viewport.size;
        const [left, top, across, down] = region.area.map((length, at) => `${String((100 * length) / (at % 2 ? height : width))}%`);
        // What lies inside a box or a branch is on top of it.
        Object.assign(made.style, { left, top, width: across, height: down, zIndex: region.at.length });
        made.dataset.kind = region.kind;
        made.tabIndex = -1; // the arrow keys go from one to the next, so that Tab passes a picture at once
        made.ariaLabel = `${ACTIONS[region.kind]} ${region.label}`;
        if (region.source) {
            const { place, before, marked, after } = region.source;
            made.setAttribute('aria-description', `${place}: ${before}${marked}${after}`);
        }
        made.onclick = () => this.onChoose(region);
        made.onpointerenter = () => this.describe(made);
        made.onfocus = () => made.matches(':focus-visible') && this.describe(made);
        made.onpointerleave = made.onblur = () => this.describe(null);
        return made;
    }
    /** From outside the regions, forwards is the first and backwards the last. */
    moveFocus(by) {
        const all = [...this.buttons.keys()];
        const from = this.focused ? all.indexOf(this.focused) : by > 0 ? -1 : all.length;
        const next = all[Math.max(0, Math.min(from + by, all.length - 1))];
        next?.focus();
        this.describe(next ?? null);
    }
    /** Rings the step that has been reached, and fades those that have not. */
    mark(now) {
        for (const [each, region] of this.buttons) {
            const isStep = !['opened', 'branch', 'cut'].includes(region.kind);
            const isNow = !!now && (isStep ? isSamePlace(region, now) : isSamePlace({ ...region, at: null }, now));
            each.classList.toggle('pq-mod-now', isNow && (isStep || region.kind === 'branch'));
            each.classList.toggle('pq-mod-later', !!now && isStep && !isReachedBy(region, now));
            if (isNow && isStep) {
                this.viewport.reveal(each);
            }
        }
    }
    describe(part) {
        const region = part && this.buttons.get(part);
        this.tip.hidden = !region;
        if (!part || !region) {
            return;
        }
        const title = region.kind === 'gate' ? region.label : `${ACTIONS[region.kind]} ${region.label}`;
        this.tip.replaceChildren(elements_element('div', 'pq-TipTitle', title));
        if (region.source) {
            const { place, before, marked, after } = region.source;
            const line = elements_element('code', '', before, elements_element('mark', '', marked), after);
            this.tip.append(elements_element('div', 'pq-TipPlace', place), line);
        }
        // In the top layer, since an output clips whatever leaves it.
        this.tip.popover = 'manual';
        this.tip.togglePopover(true);
        const [box, frame] = [part.getBoundingClientRect(), this.viewport.node.getBoundingClientRect()];
        const [below, height] = [Math.min(box.bottom, frame.bottom) + 6, this.tip.offsetHeight];
        const left = Math.min(Math.max(box.left, frame.left), innerWidth - this.tip.offsetWidth - 8);
        this.tip.style.left = pixels(Math.max(left, 0));
        const above = (box.top - frame.top < NEAR ? frame.top : box.top) - height - 4;
        const fitsBelow = below + height < innerHeight;
        this.tip.style.top = pixels(above >= 0 || !fitsBelow ? Math.max(above, 0) : below);
    }
}

;// ./lib/pictures/stepper.js
// The slider, and the state at the step that it has reached.



const NOT_HELD = 'Run the cell again to explore this circuit.';
class Stepper {
    stateAt;
    onMove;
    slider = elements_element('input', 'pq-Slider');
    caption = elements_element('span', 'pq-StepCaption');
    state = elements_element('div', 'pq-State');
    node = elements_element('div', 'pq-Stepper');
    /** Null while the slider is put away. */
    now = null;
    drawing = null;
    route = null;
    stops = [];
    isAsking = false;
    constructor(stateAt, onMove) {
        this.stateAt = stateAt;
        this.onMove = onMove;
        const back = elements_button('‹', 'Step back', '[', () => this.moveBy(-1));
        const on = elements_button('›', 'Step on', ']', () => this.moveBy(1));
        this.node.append(elements_element('div', 'pq-StepBar', back, this.slider, on, this.caption), this.state);
        this.node.hidden = true;
        this.slider.type = 'range';
        this.slider.ariaLabel = 'Step';
        this.slider.oninput = () => this.moveBy(0);
        this.state.ariaLive = 'polite';
    }
    /** The step that was reached may no longer be drawn, and then the nearest before it is taken. */
    follow(drawing) {
        this.drawing = drawing;
        this.stops = stopsThrough(this.route ?? drawing.likeliest, drawing.regions);
        if (this.now) {
            this.goTo(this.stops[this.indexOf(this.now)] ?? null);
        }
    }
    toggle() {
        this.goTo(this.now ? null : (this.stops[0] ?? null));
    }
    moveBy(steps) {
        this.goTo(this.stops[this.now ? this.slider.valueAsNumber + steps : 0] ?? this.now);
    }
    goTo(stop) {
        this.now = stop;
        this.node.hidden = !stop;
        if (stop && this.drawing) {
            const route = this.route ?? this.drawing.likeliest;
            this.route = route.startsWith(stop.branch) ? route : stop.branch;
            this.stops = stopsThrough(this.route, this.drawing.regions);
            this.slider.max = String(this.stops.length - 1);
            this.slider.value = String(this.indexOf(stop));
            this.caption.textContent = `${this.slider.value} of ${this.slider.max}: ${stop.label}`;
            this.slider.ariaValueText = this.caption.textContent;
            void this.showState();
        }
        this.onMove();
    }
    indexOf(now) {
        return this.stops.filter(stop => isReachedBy(stop, now)).length - 1;
    }
    /** One request at a time, so that dragging queues no work. A state is faded until it is that of the present step. */
    async showState() {
        this.state.ariaBusy = 'true';
        if (this.isAsking) {
            return;
        }
        this.isAsking = true;
        let asked = null;
        while (this.now && asked !== this.now) {
            asked = this.now;
            this.display((await this.stateAt({ branch: asked.branch, at: asked.at })) ?? { note: NOT_HELD });
        }
        this.isAsking = false;
        this.state.ariaBusy = 'false';
    }
    display(reply) {
        // It never gets shorter, or the page would scroll under the slider.
        this.state.style.minHeight = pixels(this.state.offsetHeight);
        if ('note' in reply) {
            this.state.replaceChildren(reply.note);
            return;
        }
        const image = this.state.querySelector('img') ?? elements_element('img', '');
        showFigure(image, reply);
        this.state.replaceChildren(image);
    }
}

;// ./lib/pictures/explorer.js
// A circuit that the kernel still holds: its boxes open, its branches fold, and a slider steps through it.



class Explorer {
    viewport;
    circuit;
    layer;
    stepper;
    stepping = elements_button('Step through', 'Step through', 'S', () => void this.toggleSteps());
    earlier = elements_button('Earlier gates', 'Earlier gates', 'Page Up', () => this.turn('earlier'));
    later = elements_button('Later gates', 'Later gates', 'Page Down', () => this.turn('later'));
    status = elements_element('span', 'pq-PictureStatus');
    controls = [this.stepping, this.earlier, this.later, this.status];
    choices = { boxes: [], folded: [], grown: [], start: null };
    drawing = null;
    /** Pages differ in length, so going back returns to the very page that was left. */
    turnedFrom = [];
    work = null;
    constructor(viewport, circuit) {
        this.viewport = viewport;
        this.circuit = circuit;
        this.layer = new RegionLayer(viewport, region => this.choose(region));
        this.stepper = new Stepper(step => circuit.state(this.choices, step), () => {
            this.stepping.ariaPressed = String(!!this.stepper.now);
            viewport.node.classList.toggle('pq-mod-stepping', !!this.stepper.now);
            this.layer.mark(this.stepper.now);
        });
        this.stepping.ariaPressed = 'false';
        this.earlier.hidden = this.later.hidden = true;
        this.status.role = 'status';
    }
    /** Nothing is asked until the reader comes to the picture. It settles when every change so far has been drawn. */
    wake() {
        return this.work ?? this.change(choices => choices);
    }
    async toggleSteps() {
        await this.wake();
        this.stepper.toggle();
    }
    turn(way) {
        void this.change(choices => {
            const start = this.drawing?.[way];
            if (start && way === 'earlier' && this.turnedFrom.length) {
                return { ...choices, start: this.turnedFrom.pop() ?? null };
            }
            if (start && way === 'later') {
                this.turnedFrom.push(choices.start);
            }
            return { ...choices, start: start ?? choices.start };
        });
    }
    choose({ kind, branch, at, label }) {
        if (kind === 'gate') {
            this.stepper.goTo({ branch, at, label: `after ${label}` });
        }
        else if (kind === 'branch') {
            this.stepper.goTo({ branch, at: null, label: `at the end of ${label}` });
        }
        else if (kind === 'closed' || kind === 'opened') {
            const box = { branch, at, open: kind === 'closed' };
            void this.change(was => ({ ...was, boxes: [...was.boxes.filter(each => !isSamePlace(each, box)), box] }));
        }
        else if (kind === 'cut') {
            void this.change(was => ({ ...was, grown: [...was.grown, branch] }));
        }
        else {
            const added = kind === 'edge' ? [branch] : [];
            void this.change(was => ({ ...was, folded: [...was.folded.filter(each => each !== branch), ...added] }));
        }
    }
    /** Changes are made in turn, and each is kept only if it could be drawn. */
    change(changed) {
        const draw = async () => {
            const choices = changed(this.choices);
            this.viewport.node.ariaBusy = 'true';
            const reply = (await this.circuit.drawing(choices)) ?? { note: NOT_HELD };
            this.viewport.node.ariaBusy = 'false';
            this.status.textContent = 'note' in reply ? reply.note : '';
            if (!('note' in reply)) {
                this.show(reply, choices);
            }
            else if (!this.drawing) {
                this.work = null; // the kernel may yet connect
            }
        };
        return (this.work = (this.work ?? Promise.resolve()).then(draw));
    }
    show(drawing, choices) {
        [this.drawing, this.choices] = [drawing, choices];
        this.viewport.show(drawing);
        this.layer.show(drawing.regions);
        this.stepper.follow(drawing);
        // Neither is taken away at an end, since it may have the focus.
        this.earlier.hidden = this.later.hidden = drawing.earlier === null && drawing.later === null;
        this.earlier.ariaDisabled = String(drawing.earlier === null);
        this.later.ariaDisabled = String(drawing.later === null);
    }
}

;// ./lib/pictures/livePicture.js
// One picture with its buttons and keys.


const ZOOM = 1.25;
const PAN = 60;
const DIRECTIONS = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1]
};
function livePicture(viewport, circuit) {
    const [zoomIn, zoomOut, fit] = [() => viewport.zoomBy(ZOOM), () => viewport.zoomBy(1 / ZOOM), () => viewport.fit()];
    const zooming = [elements_button('−', 'Zoom out', '-', zoomOut), elements_button('+', 'Zoom in', '+', zoomIn)];
    const bar = elements_element('div', 'pq-PictureBar', ...zooming, elements_button('Fit', 'Fit', '0', fit));
    const node = elements_element('div', 'pq-Picture', viewport.node, bar);
    const explorer = circuit && new Explorer(viewport, circuit);
    const leave = () => node.closest('.jp-Cell')?.focus();
    const keys = { '+': zoomIn, '=': zoomIn, '-': zoomOut, '0': fit, Escape: leave };
    Object.assign(keys, explorer && explorerKeys(explorer));
    viewport.node.role = 'group';
    viewport.node.ariaLabel = explorer
        ? 'Circuit. Left and Right go through its parts, Enter chooses one, and S shows states. Plus and minus zoom.'
        : 'Picture. Plus and minus zoom, and the arrows pan.';
    if (explorer) {
        node.classList.add('pq-mod-circuit');
        bar.append(...explorer.controls);
        node.append(explorer.stepper.node, explorer.layer.tip);
        node.addEventListener('pointerenter', () => void explorer.wake());
        node.addEventListener('focusin', () => void explorer.wake());
    }
    const actionOf = ({ key, shiftKey, target }) => {
        const direction = DIRECTIONS[key];
        if (target instanceof HTMLInputElement && key.length > 1 && key !== 'Escape') {
            return undefined; // the slider's own keys
        }
        if (direction && (shiftKey || !(key in keys))) {
            return () => viewport.node.scrollBy(PAN * direction[0], PAN * direction[1]);
        }
        return keys[key];
    };
    node.addEventListener('keydown', event => {
        if (isForPicture(event)) {
            event.stopPropagation();
            const action = actionOf(event);
            if (action) {
                event.preventDefault();
                action();
            }
            if (!document.activeElement?.checkVisibility()) {
                viewport.node.focus(); // the slider had the focus, and has been put away
            }
        }
    });
    return node;
}
function explorerKeys(explorer) {
    const awake = (action) => () => void explorer.wake().then(action);
    return {
        ArrowRight: awake(() => explorer.layer.moveFocus(1)),
        ArrowLeft: awake(() => explorer.layer.moveFocus(-1)),
        Home: awake(() => explorer.layer.moveFocus(-Infinity)),
        End: awake(() => explorer.layer.moveFocus(Infinity)),
        ']': awake(() => explorer.stepper.moveBy(1)),
        '[': awake(() => explorer.stepper.moveBy(-1)),
        s: () => void explorer.toggleSteps(),
        S: () => void explorer.toggleSteps(),
        PageUp: () => explorer.turn('earlier'),
        PageDown: () => explorer.turn('later')
    };
}
/** Saving and running a cell are still the notebook's. Some keyboards need Alt or AltGr to type a bracket. */
function isForPicture({ key, ctrlKey, metaKey, altKey, shiftKey }) {
    if (altKey && (key === '[' || key === ']')) {
        return true;
    }
    return !(ctrlKey || metaKey || altKey || (shiftKey && key === 'Enter'));
}
/** The notebook has shortcuts for bare keys, and may hear of a key before the picture does. */
function keepKeysInPictures() {
    const decide = (event) => {
        const picture = event.target instanceof Element ? event.target.closest('.pq-Picture') : null;
        picture?.toggleAttribute('data-lm-suppress-shortcuts', isForPicture(event));
    };
    addEventListener('keydown', decide, { capture: true });
}

;// ./lib/pictures/viewport.js
// A window on a picture, which pans and zooms. It needs no kernel.


const LEAST_ZOOM = 0.1;
const MOST_ZOOM = 8;
const DRAG = 4; // pixels that the pointer may move in a click
const OURS = /^<svg [^>]*role="img" width="([\d.]+)" [^>]*viewBox="0 0 ([\d.]+) ([\d.]+)" stroke-linejoin="round">/;
/** The size of an SVG that is one of ours, or else null. */
function sizeOf(svg) {
    const found = OURS.exec(svg);
    return found && { scale: Number(found[1]) / Number(found[2]), width: Number(found[2]), height: Number(found[3]) };
}
class Viewport {
    size;
    image = elements_element('img', '');
    /** As large as the picture. What is laid over it is placed in percentages, and so zooms with it. */
    sheet = elements_element('div', 'pq-Sheet', this.image);
    node = elements_element('div', 'pq-Viewport', this.sheet);
    zoom = 1;
    constructor(figure, size) {
        this.size = size;
        this.node.tabIndex = 0;
        this.image.draggable = false;
        this.show(figure);
        this.node.addEventListener('wheel', event => this.onWheel(event), { passive: false });
        this.node.addEventListener('pointerdown', event => this.drag(event));
    }
    /** The scale stays that of the first picture, so that nothing changes size when a box opens. */
    show(figure) {
        this.size = { ...(sizeOf(figure.svg) ?? this.size), scale: this.size.scale };
        showFigure(this.image, figure);
        this.resize();
    }
    resize() {
        const { width, height, scale } = this.size;
        this.sheet.style.width = pixels(width * scale * this.zoom);
        this.sheet.style.height = pixels(height * scale * this.zoom);
        // Zooming in takes more of the page only while the picture is short.
        this.node.style.setProperty('--pq-natural-height', pixels(Math.ceil(height * scale) + 20));
    }
    /** The point of the picture that is under the pointer, or else in the middle, stays where it is. */
    zoomBy(factor, pointer) {
        const frame = this.node.getBoundingClientRect();
        const x = pointer ? pointer.clientX - frame.left : frame.width / 2;
        const y = pointer ? pointer.clientY - frame.top : frame.height / 2;
        const { scrollLeft, scrollTop } = this.node;
        const before = this.zoom;
        this.zoom = Math.min(Math.max(before * factor, LEAST_ZOOM), MOST_ZOOM);
        this.resize();
        this.node.scrollTo(((scrollLeft + x) * this.zoom) / before - x, ((scrollTop + y) * this.zoom) / before - y);
    }
    /** Back to the natural size, or from there to a size at which all of a large picture is in sight. */
    fit() {
        const { width, height, scale } = this.size;
        const whole = Math.min(1, this.node.clientWidth / (width * scale), (0.7 * innerHeight) / (height * scale));
        this.zoomBy((Math.abs(this.zoom - 1) < 1e-6 ? whole : 1) / this.zoom);
    }
    /** Scrolls the picture alone, and never the notebook. */
    reveal(part) {
        const gap = (start, size, scrolled, room) => Math.min(start - 8 - scrolled, Math.max(start + size + 8 - scrolled - room, 0));
        const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.node;
        this.node.scrollBy(gap(part.offsetLeft, part.offsetWidth, scrollLeft, clientWidth), gap(part.offsetTop, part.offsetHeight, scrollTop, clientHeight));
    }
    /** A pinch on a trackpad comes as a wheel with Ctrl. The plain wheel is left to scroll. */
    onWheel(event) {
        if (event.ctrlKey || event.metaKey) {
            event.preventDefault();
            this.zoomBy(Math.exp(-Math.max(-50, Math.min(event.deltaY, 50)) / 200), event);
        }
    }
    drag(start) {
        if (start.button !== 0 || start.pointerType === 'touch' || !this.sheet.contains(start.target)) {
            return; // a finger and a scroll bar pan by themselves
        }
        const { scrollLeft, scrollTop } = this.node;
        const dragging = new AbortController();
        const move = (event) => {
            const [across, down] = [event.clientX - start.clientX, event.clientY - start.clientY];
            if (Math.hypot(across, down) > DRAG || this.node.hasPointerCapture(event.pointerId)) {
                this.node.setPointerCapture(event.pointerId); // which also keeps the click from the gate where it began
                this.node.scrollTo(scrollLeft - across, scrollTop - down);
            }
        };
        addEventListener('pointermove', move, { signal: dragging.signal });
        for (const end of ['pointerup', 'pointercancel']) {
            addEventListener(end, () => dragging.abort(), { signal: dragging.signal, capture: true });
        }
    }
}

;// ./lib/pictures/picturesPlugin.js
// Takes over the showing of SVG outputs. Ours come alive, and any other is shown as JupyterLab shows it.
//
// Nothing here writes to an output, so what is saved is the picture that the kernel sent.






function bringPicturesAlive(renderers, notebooks) {
    followTheme();
    keepKeysInPictures();
    // It is still not `safe`, so an untrusted notebook shows each picture's text form, as it does without us.
    renderers.addFactory({ ...rendermime_4_2_singleton_.svgRendererFactory, createRenderer: options => new RenderedPicture(options, notebooks) });
}
class RenderedPicture extends rendermime_4_2_singleton_.RenderedSVG {
    notebooks;
    constructor(options, notebooks) {
        super(options);
        this.notebooks = notebooks;
    }
    render(model) {
        const data = model.data[this.mimeType];
        const svg = typeof data === 'string' ? data : '';
        const size = sizeOf(svg);
        const { alt, [CHANNEL]: name } = (model.metadata[this.mimeType] ?? {});
        if (!model.trusted || !size) {
            return super.render(model);
        }
        const viewport = new Viewport({ svg, alt: typeof alt === 'string' ? alt : titleOf(svg) }, size);
        this.node.replaceChildren(livePicture(viewport, typeof name === 'string' ? this.held(name) : null));
        return Promise.resolve();
    }
    held(picture) {
        // An output may also be shown in a tab of its own, outside its notebook.
        const asking = () => {
            const panel = this.notebooks.find(each => each.node.contains(this.node)) ?? this.notebooks.currentWidget;
            const kernel = panel?.sessionContext.session?.kernel;
            return panel && kernel ? { kernel, details: { ...pageOf(panel.context), picture } } : null;
        };
        return {
            drawing: async (choices) => {
                const way = asking();
                return way && ask(way.kernel, 'drawing', { ...way.details, ...choices });
            },
            state: async (choices, step) => {
                const way = asking();
                return way && ask(way.kernel, 'state', { ...way.details, ...choices, step });
            }
        };
    }
}
/** As XML, in a document that is never shown and runs nothing. */
function titleOf(svg) {
    const title = /<title>[^<]*<\/title>/.exec(svg)?.[0] ?? '<title/>';
    return new DOMParser().parseFromString(title, 'text/xml').documentElement.textContent;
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
const pictures = {
    id: 'pq-kernel:pictures',
    description: 'Lets pictures be opened, stepped through and zoomed, and follow the theme.',
    autoStart: true,
    requires: [rendermime_4_2_singleton_.IRenderMimeRegistry, notebook_4_2_singleton_.INotebookTracker],
    activate(_, renderers, notebooks) {
        addStyle(pictures_namespaceObject + darkCodeStyle());
        bringPicturesAlive(renderers, notebooks);
    }
};
function addStyle(text) {
    document.head.appendChild(document.createElement('style')).textContent = text;
}
/* harmony default export */ const lib = ([page, language, editor, pictures]);


/***/ }

}]);