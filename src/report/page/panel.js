// The side panel: the chosen statement, the warnings, and the solvers.
const quiet = text => element('p', {class: 'quiet'}, text);
const link = (text, onclick) => element('button', {class: 'link', onclick}, text);
const section = (title, ...content) =>
    element('section', {'data-name': title}, element('h3', {}, title), content);
const labelled = rows => element('table', {}, rows.map(([label, content]) =>
    element('tr', {}, element('th', {}, label), element('td', {}, content))));

// Draws the first items, and more on demand.
function someOf(items, count, draw) {
  if (items.length <= count) return items.map(draw);
  const more = link(`${items.length - count} more…`, () => {
    const added = someOf(items.slice(count), count * 4, draw);
    more.replaceWith(...added);
    (added[0].querySelector('button') ?? added[0]).focus();
  });
  return [...items.slice(0, count).map(draw), more];
}

function factButtons(names, style = '') {
  if (names.length === 0) return [element('span', {class: 'quiet'}, 'none')];
  return someOf(names, 60, name => element('button', {
    class: 'fact ' + style,
    title: 'Light up where this holds',
    'aria-pressed': state.lit?.name === name,
    onclick: () => light(state.lit?.name === name ? null : name),
  }, name));
}

function factSections(s) {
  const facts = factsOf(s.procedure);
  if (!facts) return section('Facts', quiet('Left out: they are too large for a page. Use nestflow analyze.'));
  const [before, after] = [facts.list(s.in), facts.list(s.out)];
  const show = list => list ? factButtons(list) : quiet('Control does not come here.');
  const minus = (a, b) => { const others = new Set(b); return a.filter(name => !others.has(name)); };
  const [made, ended] = before && after ? [minus(after, before), minus(before, after)] : [[], []];
  return [
    section('Before', show(before)),
    s.test === null ? null : section('At the test', show(facts.list(s.test))),
    section('After', show(after)),
    before && after && section('Changed', made.length + ended.length === 0 ? quiet('nothing') : labelled([
      ['only after', made, 'made'], ['only before', ended, 'ended'],
    ].filter(([, names]) => names.length).map(([label, names, style]) => [label, factButtons(names, style)]))),
  ];
}

function summarySection(s) {
  const analysis = file.analyses[state.analysis];
  const facts = factsOf(s.procedure);
  if (analysis.name === 'affine') {
    return section('Summary', quiet('One map, the span of the matrices of its paths: the cover\'s formula for leaving.'));
  }
  if (!analysis.confluence) {
    return section('Summary', quiet(`The maps of ${analysis.name} have no closed form: the summary is the cover's ` +
        'formula for leaving, applied to the value that arrives.'));
  }
  if (!facts?.maps || (s.end - s.id) * facts.names.length > 2e8) return section('Summary', quiet('Too large to show.'));
  const exits = s.procedure.summary(s, analysis, facts);
  if (exits.length === 0) return section('Summary', quiet('No path leads out of it.'));
  return section('Summary',
      element('p', {class: 'formula'}, analysis.backward ? 'before = gen ∪ (after − kill)' : 'after = gen ∪ (before − kill)'),
      someOf(exits, 8, ({exit, gen, kill}) => {
        const label = name => exits.length === 1 && exit === 'leaving' ? name : `${name}, ${exit}`;
        return labelled([[label('gen'), factButtons(gen)], [label('kill'), factButtons(kill)]]);
      }));
}

function callSection(s) {
  const callees = s.procedure.calls[s.id];
  const visit = ({listed: [body]}) => goTo(body.line, body.column);
  return callees && section('Calls', someOf(callees, 8, index => element('p', {},
      link(file.procedures[index].name, () => visit(Procedure.get(index))), ' ', file.procedures[index].summary)));
}

function coverSection({structure}) {
  if (!structure) return section('Cover', quiet('Left out for its size. Use nestflow graph.'));
  return section('Cover',
      element('table', {}, someOf(structure.cover, 24, ([point, symbol, formula]) => element('tr', {},
          element('th', {}, point), element('td', {class: 'formula'}, (symbol ? symbol + ' = ' : '') + formula)))),
      quiet((structure.expected ? 'Its operator\'s expected cover. ' : 'Derived from its induced graph. ') +
          'g∘f is f then g, ∧ meets, and g @ f is f any number of times, then g. q is a part\'s summary, b the arc ' +
          'into it, a the arc out of it; s starts a loop, and e skips or ends.'));
}

// Nodes stand in a column. Arcs that skip down bow to the right, and those that go back to the left.
function graphSection(s) {
  if (!s.structure) return section('Induced graph', quiet('Left out for its size. Use nestflow graph.'));
  const {nodes, arcs} = s.structure;
  const [step, width, left, box] = [36, 420, 105, 210];
  const last = k => k === 0 || nodes[k][1] >= 0 ? 0 : nodes[k][2] ? 2 : nodes[k][0] === 'stepping' ? 1 : 0;
  const order = [...nodes.keys()].sort((a, b) => (last(a) - last(b)) || nodes[a][1] - nodes[b][1] || a - b);
  const y = [];
  order.forEach((k, row) => { y[k] = 18 + row * step; });

  const drawnArcs = arcs.map(([from, to, name]) => {
    const tip = element('title', {}, `${nodes[from][0]} → ${nodes[to][0]}: ${name || '1'}`);
    if (y[to] - y[from] === step) {
      return [element('path', {d: `M${width / 2} ${y[from] + 9}V${y[to] - 10}`, 'marker-end': 'url(#head)'}, tip),
              element('text', {class: 'quiet', x: width / 2 + 7, y: y[from] + 22}, name)];
    }
    const side = y[to] > y[from] ? 1 : -1;
    const x = side > 0 ? left + box : left;
    const bow = x + side * Math.min(130, 14 + 20 * Math.sqrt(Math.abs(y[to] - y[from]) / step));
    return element('path', {
      class: 'far', d: `M${x} ${y[from] + 3}C${bow} ${y[from] + 3} ${bow} ${y[to] - 3} ${x + side} ${y[to] - 3}`,
      'marker-end': 'url(#head)',
    }, tip);
  });
  const drawnNodes = nodes.map(([name, part, outer], k) => {
    const statement = s.procedure.statements[part]?.shown;
    const text = name + (statement && /^entering/.test(name) ? ` (line ${statement.line})` : '');
    return element('g', {class: outer ? 'outer' : null, onclick: () => statement && choose(statement)},
        element('rect', {x: left, y: y[k] - 9, width: box, height: 18, rx: 4}),
        element('text', {x: width / 2, y: y[k] + 4, 'text-anchor': 'middle'}, text.slice(0, 31)));
  });
  const head = element('marker', {id: 'head', viewBox: '0 0 8 8', refX: 7, refY: 4, markerWidth: 6, markerHeight: 6, orient: 'auto'},
      element('path', {d: 'M0 1L7 4L0 7Z'}));
  return section('Induced graph', element('div', {class: 'graph', tabindex: 0}, element('svg', {
    viewBox: `0 0 ${width} ${nodes.length * step}`, role: 'img',
    'aria-label': `${nodes.length} points and ${arcs.length} arcs`,
  }, head, drawnArcs, drawnNodes)));
}

const statementName = s => s.id === 0 ? `all of ${s.procedure.name}` : `${s.kind} at ${s.line}:${s.column}`;
const warningLine = w => element('p', {},
    link(`${w.line}:${w.column}`, () => goTo(w.line, w.column)), ' ', w.message, ' ',
    element('span', {class: 'warning'}, `[${w.rule}]`));

function statementView() {
  const s = state.chosen;
  if (!s) return quiet('This file has no statements.');
  return [
    element('h2', {}, statementName(s), s.bearers ? element('span', {class: 'jumps'}, ' ◆ jump-bearing') : null),
    s.parent ? element('p', {class: 'quiet'}, 'inside ', link(statementName(s.parent.shown), () => choose(s.parent.shown))) : null,
    (warningsByLine.get(s.line) ?? []).map(warningLine),
    factSections(s),
    callSection(s),
    summarySection(s),
    (s.bearers ?? []).slice(0, 4).map(graphSection),
    coverSection(s),
  ];
}

const warningsView = () => file.warnings.length ? someOf(file.warnings, 200, warningLine) : quiet('nestflow check finds nothing.');

function solversView() {
  const {name, comparison} = file.analyses[state.analysis];
  if (!comparison) return quiet('Left out: the classical solvers take long on a program this large. Use nestflow compare.');
  const table = standings => {
    const slowest = Math.max(...standings.map(standing => standing.seconds));
    const row = (tag, cells) => element('tr', {}, cells.map(cell => element(tag, {}, cell)));
    return element('table', {class: 'solvers'}, row('th', ['', 'ms', '× rosen', 'better', 'worse']), standings.map(standing => row('td', [
      [standing.name, element('div', {class: 'bar', style: `width: ${100 * standing.seconds / slowest}%`})],
      (standing.seconds * 1000).toFixed(3), (standing.seconds / comparison.solvers[0].seconds).toFixed(2),
      standing.better, standing.worse])));
  };
  return [
    element('h2', {}, name + ', by every solver'),
    table(comparison.solvers),
    comparison.loop_products?.length ? section('rosen, by loop product', table(comparison.loop_products)) : null,
    quiet(`Times are for the whole file, on one thread, when this page was made. Better and worse count the points where the value is above, or not at least, that of ${comparison.baseline ?? 'worklist'}.`),
  ];
}

const views = {Statement: statementView, Warnings: warningsView, Solvers: solversView};

function drawPanel() {
  for (const tab of byId('tabs').children) tab.setAttribute('aria-pressed', tab.name === state.tab);
  const panel = byId('panel');
  const focused = panel.contains(document.activeElement);
  panel.replaceChildren(element('div', {}, views[state.tab]()));
  if (focused) panel.focus();
}
