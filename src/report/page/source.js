// The source pane. Of a long file only the rows in view exist.
const rowHeight = 20;
const tallest = 8e6;  // browsers cap an element's height
const widestLine = 2000;
const warningsByLine = new Map();
for (const w of file.warnings) warningsByLine.set(w.line, [...warningsByLine.get(w.line)?.slice(0, 9) ?? [], w]);

const isC = /\.[chi]$/.test(file.name);
const tokens = isC ?
    /(\/\/.*|\/\*.*?(?:\*\/|$))|"(?:\\.|[^"])*"|\b(if|else|while|do|for|switch|case|default|break|continue|goto|return)\b/g :
    /((?:#|\/\/).*)|\b(proc|process|channel|rendezvous|begin|end|if|then|else|case|of|when|otherwise|while|do|until|for|from|to|downto|by|leave|goto|return|read|write|send|receive|skip|and|or|not)\b/gi;

function coloured(raw) {
  const text = raw.replace(/[\0-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, '\ufffd');
  const parts = [];
  let done = 0;
  for (const match of text.matchAll(tokens)) {
    const style = match[1] ? 'comment' : match[2] ? 'keyword' : null;
    parts.push(text.slice(done, match.index), element('span', {class: style}, match[0]));
    done = match.index + match[0].length;
  }
  return [...parts, text.slice(done)];
}

let visibleLines = [];

// A fold keeps its last line if another statement starts there.
function lastFolded(s) {
  const shared = Procedure.onLine(s.endLine).some(p =>
      p.startingOn(s.endLine).some(t => t.column >= s.endColumn));
  return s.endLine - (shared ? 1 : 0);
}
const foldable = s => s.id !== 0 && lastFolded(s) > s.line;

function layOutLines() {
  const resume = new Map();
  for (const s of state.folded) resume.set(s.line, Math.max(resume.get(s.line) ?? 0, lastFolded(s) + 1));
  visibleLines = [];
  for (let line = 1; line <= lines.length; line = resume.get(line) ?? line + 1) visibleLines.push(line);
  byId('height').style.height = Math.min(visibleLines.length * rowHeight, tallest) + 'px';
  byId('source').style.setProperty('--digits', Math.max(3, String(lines.length).length));
}

function setFolded(s, folded) {
  if (folded) state.folded.add(s); else state.folded.delete(s);
  layOutLines();
  const chosen = state.chosen;
  const hidden = folded && chosen?.procedure === s.procedure && chosen.id > s.id && chosen.id < s.end;
  if (hidden) choose(s); else drawRows();
}

// How many pixels of rows one pixel of scrolling passes.
function scrollScale() {
  const view = byId('source').clientHeight;
  const full = visibleLines.length * rowHeight;
  return full <= tallest ? 1 : (full - view) / (tallest - view);
}

function reveal(line) {
  const source = byId('source');
  const top = countWhile(visibleLines, visible => visible < line) * rowHeight;
  const offset = top - source.scrollTop * scrollScale();
  const room = source.clientHeight - 2 * rowHeight;
  if (offset >= 0 && offset <= room) return;
  const near = offset > -3 * rowHeight && offset < room + 3 * rowHeight;
  source.scrollTop = (top - (near ? (offset < 0 ? 0 : room) : room / 3)) / scrollScale();
}

function statementSpan(s, text) {
  const facts = factsOf(s.procedure);
  const chosen = s === state.chosen;
  const lit = state.lit?.procedure === s.procedure && state.lit.points[s.in];
  return element('span', {
    class: 'statement' + (chosen ? ' chosen' : '') + (lit ? ' lit' : '') + (facts?.reached(s.in) === false ? ' unreached' : ''),
    id: chosen ? 'chosen' : null,
    role: 'treeitem',
    'aria-selected': chosen,
    'aria-expanded': foldable(s) ? !state.folded.has(s) : null,
    onclick: event => { event.stopPropagation(); choose(s); },
  }, coloured(text));
}

// A line's code, and the comment that ends it. The facts stand between them, so that they line up.
function splitComment(line) {
  const whole = lines[line - 1];
  const last = whole.length <= widestLine && [...whole.matchAll(tokens)].at(-1);
  const code = last?.[1] && last.index + last[0].length === whole.length && whole.slice(0, last.index).trimEnd();
  return code ? [code, last[0]] : [whole, ''];
}

function codeOf(line, whole, starting) {
  const characters = Array.from(whole.slice(0, widestLine));
  const columns = (first, end) => characters.slice(first - 1, end - 1).join('');
  const parts = [];
  let done = 1;
  starting.forEach((s, k) => {
    if (s.column > characters.length) return;
    const end = Math.min(starting[k + 1]?.column ?? Infinity, s.endLine === line ? s.endColumn : Infinity);
    const text = columns(s.column, end).replace(isC ? /\s*(\/\/[^"]*)?$/ : /\s*((#|\/\/).*)?$/, '');
    parts.push(coloured(columns(done, s.column)), statementSpan(s, text));
    done = Math.max(done, s.column + Array.from(text).length);
  });
  return [parts, coloured(columns(done, Infinity)), whole.length > widestLine ? ' …' : null];
}

function factsBeside(s) {
  const facts = s && factsOf(s.procedure);
  if (!facts?.reached(s.in)) return '';
  const set = facts.at(s.in);
  const text = set.size > 200 ? `${set.size} facts` : facts.named(set).join(' ');
  return text.length > 60 ? text.slice(0, 59) + '…' : text;
}

function drawRow(line) {
  const procedures = Procedure.onLine(line);
  const starting = procedures.flatMap(p => p.startingOn(line)).slice(0, widestLine / 2);
  const fold = starting.find(s => state.folded.has(s)) ?? starting.find(foldable);
  const folded = state.folded.has(fold);
  const roots = procedures.map(p => p.statements[0]).filter(root => root.line === line);
  const bearer = [...starting, ...roots].find(s => s.bearers);
  const warnings = warningsByLine.get(line);
  const within = state.chosen && line >= state.chosen.line && line <= state.chosen.endLine;
  const [code, comment] = splitComment(line);
  const act = action => event => { event.stopPropagation(); action(); };
  return element('div', {
    class: 'row' + (within ? ' within' : ''), 'data-line': line, onclick: () => goTo(line, 0),
  },
      element('span', {class: 'number'}, line),
      warnings ? element('span', {class: 'mark warning', title: warnings.map(w => w.message).join('\n')}, '▲') :
                 element('span', {class: 'mark'}),
      bearer ? element('span', {class: 'fold jumps', title: 'Jump-bearing', onclick: act(() => choose(bearer))}, '◆') :
               element('span', {class: 'mark'}),
      fold ? element('span', {class: 'fold toggle', onclick: act(() => setFolded(fold, !folded))}, folded ? '▸' : '▾') :
             element('span', {class: 'mark'}),
      element('span', {class: 'code'}, codeOf(line, code, starting), folded ? element('span', {class: 'quiet'}, ' ⋯') : null),
      element('span', {class: 'beside'}, factsBeside(starting[0])),
      comment ? element('span', {class: 'remark'}, coloured(comment)) : null);
}

// A short file gets all its rows, so that the browser can search and print it.
const isShort = () => visibleLines.length <= 600;

function drawRows() {
  const source = byId('source');
  const top = source.scrollTop * scrollScale();
  const first = isShort() ? 0 : Math.max(0, Math.floor(top / rowHeight) - 10);
  const shown = visibleLines.slice(first, isShort() ? undefined : first + source.clientHeight / rowHeight + 22);
  const widths = shown.map(line => splitComment(line)[0]).filter(code => !/^\s*(#|\/[/*])/.test(code)).map(code => code.length);
  const widest = Math.min(Math.max(0, ...widths), 56);
  source.style.setProperty('--code', (isShort() ? widest : 56) + 'ch');
  byId('rows').style.top = source.scrollTop - top + first * rowHeight + 'px';
  byId('rows').replaceChildren(...shown.map(drawRow));
  source.setAttribute('aria-activedescendant', 'chosen');
}
