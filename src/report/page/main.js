// Choosing, the keys, and the address, which holds the choice so that it can be shared.
function remember() {
  const address = new URLSearchParams({analysis: file.analyses[state.analysis].name});
  if (state.chosen) address.set('at', `${state.chosen.line}:${state.chosen.column}`);
  if (state.lit) address.set('fact', state.lit.name);
  try {
    history.replaceState(null, '', '#' + address);
  } catch {
    // Some browsers limit how often a page may do this.
  }
}

function light(name) {
  const procedure = state.chosen?.procedure;
  const facts = name && procedure && factsOf(procedure);
  state.lit = facts ? {name, procedure, points: facts.where(name)} : null;
  const count = facts && procedure.listed.filter(s => state.lit.points[s.in]).length;
  byId('status').textContent = facts ? `${name} holds before ${count} of the ${procedure.listed.length} statements of ${procedure.name}` : '';
  for (const button of document.querySelectorAll('.fact')) button.setAttribute('aria-pressed', button.textContent === name);
  drawRows();
  remember();
}

function choose(s, tab = 'Statement') {
  const hiding = [...state.folded].filter(fold => fold.line < s.line && s.line <= lastFolded(fold));
  for (const fold of hiding) state.folded.delete(fold);
  if (hiding.length) layOutLines();
  Object.assign(state, {chosen: s, tab});
  reveal(s.line);
  light(state.lit?.name);
  // The list of warnings keeps its place and its focus.
  if (tab === 'Statement') drawPanel();
}

// Column 0 means the first statement on the line, or else the one around it, or else the next.
function goTo(line, column) {
  const here = Procedure.onLine(line);
  const holder = here.findLast(p => p.listed.length && notAfter(p.listed[0], line, column)) ?? here[0];
  const next = countWhile(file.procedures, p => p.first <= line);
  const s = (column ? null : here.flatMap(p => p.startingOn(line))[0]) ??
      holder?.around(line, column || Math.max(1, lines[line - 1]?.search(/\S/) + 1)) ?? firstFrom(next, 1);
  if (s) choose(s, state.tab === 'Warnings' && column ? 'Warnings' : 'Statement');
  if (s && s.line !== line) { reveal(line); drawRows(); }
}

// The first statement met in going through the procedures from one of them, by steps of 1 or -1.
function firstFrom(index, step) {
  for (; index >= 0 && index < file.procedures.length; index += step) {
    const s = Procedure.get(index).listed.at(step > 0 ? 0 : -1);
    if (s) return s;
  }
  return null;
}

function move(step, count = 1) {
  const isVisible = s => visibleLines[countWhile(visibleLines, line => line < s.line)] === s.line;
  let reached = state.chosen;
  for (let s = reached; s && count > 0;) {
    s = s.procedure.listed[s.rank + step] ?? firstFrom(s.procedure.index + step, step);
    if (s && isVisible(s)) { reached = s; --count; }
  }
  if (reached) choose(reached);
}

function setAnalysis(index) {
  state.analysis = byId('analysis').selectedIndex = index;
  byId('about').textContent = file.analyses[index].summary;
  light(null);
  drawPanel();
}

let warningIndex = -1;
const pageKeys = {
  a: () => setAnalysis((state.analysis + 1) % file.analyses.length),
  w: () => {
    const warning = file.warnings[++warningIndex % file.warnings.length];
    if (warning) goTo(warning.line, warning.column);
  },
  '/': () => byId('find').focus(),
  Escape: () => { light(null); byId('source').focus(); },
};
const sourceKeys = {
  ArrowDown: () => move(1),
  ArrowUp: () => move(-1),
  PageDown: () => move(1, 25),
  PageUp: () => move(-1, 25),
  Home: () => choose(firstFrom(0, 1)),
  End: () => choose(firstFrom(file.procedures.length - 1, -1)),
  ArrowLeft: s => foldable(s) && !state.folded.has(s) ? setFolded(s, true) : s.parent && choose(s.parent.shown),
  ArrowRight: s => state.folded.has(s) ? setFolded(s, false) : move(1),
  Enter: () => (document.querySelector('.fact') ?? byId('panel')).focus(),
};

document.addEventListener('keydown', event => {
  const typing = /INPUT|SELECT/.test(event.target.tagName) && event.key !== 'Escape';
  const inSource = event.target === byId('source') && state.chosen;
  const action = (inSource && sourceKeys[event.key]) || pageKeys[event.key];
  if (!action || typing || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(state.chosen);
});

function find(text) {
  const procedure = file.procedures.findIndex(p => p.name === text);
  const [line, column = 0] = text.split(':').map(Number);
  if (procedure >= 0) {
    choose(Procedure.get(procedure).listed[0] ?? Procedure.get(procedure).statements[0]);
  } else if (Number.isInteger(line) && line >= 1) {
    goTo(Math.min(line, lines.length), column);
  } else {
    byId('status').textContent = `There is no procedure ${text}`;
    return;
  }
  byId('source').focus();
}

function followAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const named = name => file.analyses.findIndex(analysis => analysis.name === name);
  setAnalysis([named(address.get('analysis')), named('live'), 0].find(index => index >= 0));
  if (address.has('at')) find(address.get('at'));
  if (!state.chosen && firstFrom(0, 1)) choose(firstFrom(0, 1));
  light(address.get('fact'));
}

const root = document.documentElement;
const darkPreferred = matchMedia('(prefers-color-scheme: dark)');
darkPreferred.onchange = () => root.classList.toggle('dark', darkPreferred.matches);
darkPreferred.onchange();
byId('theme').onclick = () => root.classList.toggle('dark');

byId('title').textContent = file.name;
byId('analysis').append(...file.analyses.map(analysis => element('option', {}, analysis.name)));
byId('analysis').onchange = event => setAnalysis(event.target.selectedIndex);
byId('procedures').append(...file.procedures.slice(0, 5000).map(p => element('option', {value: p.name})));
byId('find').onchange = event => event.target.value && find(event.target.value.trim());
byId('tabs').append(...Object.keys(views).map(name => element('button', {
  name, onclick: () => { state.tab = name; drawPanel(); },
}, name === 'Warnings' ? `${name} (${file.warnings.length})` : name)));
byId('source').onscroll = window.onresize = () => isShort() || drawRows();
window.onhashchange = followAddress;
layOutLines();
followAddress();
byId('source').focus();
