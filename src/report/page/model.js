// The data that page.cpp and fact_data.cpp write.
const readJson = id => JSON.parse(document.getElementById(id).textContent);
const file = readJson('file');
const lines = file.text.replace(/\n$/, '').split('\n');

// The number of items at the front of a sorted list that pass the test.
function countWhile(list, test) {
  let low = 0;
  for (let high = list.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(list[middle])) low = middle + 1; else high = middle;
  }
  return low;
}

const notAfter = (a, line, column) => a.line < line || (a.line === line && a.column <= column);

// One analysis of one procedure. A cursor moves between points by applying their changes.
class Facts {
  #at = -1;
  #set = new Set();

  constructor(data) { Object.assign(this, data); }

  reached(point) { return this.changes[point] !== null; }

  // The numbers of the facts at a point. Valid until the next call.
  at(point) {
    while (this.#at !== point) {
      for (const fact of this.changes[this.#at < point ? ++this.#at : this.#at--] || []) {
        if (!this.#set.delete(fact)) this.#set.add(fact);
      }
    }
    return this.#set;
  }

  named(facts) { return [...new Set(Array.from(facts, fact => this.names[fact]))].sort(); }
  list(point) { return this.reached(point) ? this.named(this.at(point)) : null; }

  // For each point, whether a fact of this name holds.
  where(name) {
    const held = new Set();
    return this.changes.map(changed => {
      for (const fact of changed || []) if (this.names[fact] === name && !held.delete(fact)) held.add(fact);
      return changed !== null && held.size > 0;
    });
  }
}

class Procedure {
  static #parsed = new Map();
  static get(index) {
    if (!Procedure.#parsed.has(index)) Procedure.#parsed.set(index, new Procedure(index));
    return Procedure.#parsed.get(index);
  }

  // The procedures that have a part of this line.
  static onLine(line) {
    const found = [];
    for (let k = countWhile(file.procedures, p => p.first <= line); k-- > 0 && file.procedures[k].last >= line;) {
      found.unshift(Procedure.get(k));
    }
    return found;
  }

  constructor(index) {
    const data = readJson('p' + index);
    this.index = index;
    this.name = file.procedures[index].name;
    this.edges = data.edges;
    this.calls = data.calls;
    this.facts = data.facts.map(facts => facts && new Facts(facts));
    this.statements = [];
    let points = 0;
    let open = null;
    for (let id = 0; id * 11 < data.statements.length; ++id) {
      const [line, column, endLine, endColumn, end, kind, tested, jumpBearing, inNode, outNode, structure] =
          data.statements.slice(id * 11, id * 11 + 11);
      open = {
        procedure: this, id, line, column, endLine, endColumn, end, jumpBearing, inNode, outNode, parent: open,
        kind: data.kinds[kind], structure: data.structures[structure], in: points++, test: tested ? points++ : null,
      };
      this.statements.push(open);
      for (; open && open.end === id + 1; open = open.parent) open.out = points++;
    }
    // The root stands for the whole procedure. It is shown where it has something of its own to show.
    const root = this.statements[0];
    this.listed = this.statements.filter(s => s.kind && s.line).sort((a, b) => a.line - b.line || a.column - b.column);
    this.listed.forEach((s, rank) => { s.rank = rank; });
    Object.assign(root, {rank: -1, line: file.procedures[index].first, endLine: file.procedures[index].last});
    for (const s of this.statements) {
      s.shown = s.kind || !s.parent ? s : s.parent.shown;
      if (s.jumpBearing) (s.shown.bearers ??= []).push(s);
    }
  }

  startingOn(line) {
    return this.listed.slice(countWhile(this.listed, s => s.line < line), countWhile(this.listed, s => s.line <= line));
  }

  // The innermost statement that holds a position.
  around(line, column) {
    let s = this.listed[countWhile(this.listed, t => notAfter(t, line, column)) - 1];
    while (s?.parent && notAfter({line: s.endLine, column: s.endColumn}, line, column)) s = s.parent.shown;
    return s ?? this.statements[0];
  }

  // The gen/kill map from entering a statement to each of its exits, as bits: what it makes of no facts
  // (low) and of all (high).
  summary(s, analysis, facts) {
    const bits = runs => runs.reduce((sum, bound, k) => sum + (BigInt(k % 2 ? 1 : -1) << BigInt(bound)), 0n);
    const all = bits([0, facts.names.length]);
    const apply = (f, x) => f.low | (x & f.high);
    const compose = (g, f) => ({low: apply(g, f.low), high: apply(g, f.high)});
    const extend = (f, action) => {
      const runs = facts.maps[action];
      if (!runs) return f;
      const g = {low: bits(runs[0]), high: all ^ bits(runs[1])};
      return analysis.backward ? compose(f, g) : compose(g, f);
    };
    const lower = (maps, key, f) => {
      const old = maps.get(key);
      const meet = side => analysis.confluence === 'union' ? old[side] | f[side] : old[side] & f[side];
      const met = old ? {low: meet('low'), high: meet('high')} : f;
      maps.set(key, met);
      return !old || met.low !== old.low || met.high !== old.high;
    };

    const maps = new Map([[s.inNode, {low: 0n, high: all}]]);
    const exits = new Map();
    const pending = new Set([s.inNode]);
    for (const node of pending) {
      pending.delete(node);
      if (node === s.outNode) {
        lower(exits, 'leaving', maps.get(node));
        continue;
      }
      for (const [to, owner, action] of this.#edgesFrom(node)) {
        if (owner >= 0 && (owner < s.id || owner >= s.end)) {
          lower(exits, this.#exitName(this.statements[owner], action), maps.get(node));
        } else if (lower(maps, to, extend(maps.get(node), action))) {
          pending.add(to);
        }
      }
    }
    const members = set => [...set.toString(2)].reverse().flatMap((bit, fact) => bit === '1' ? [fact] : []);
    return Array.from(exits, ([exit, f]) =>
        ({exit, gen: facts.named(members(f.low)), kill: facts.named(members(all ^ f.high))}));
  }

  #exitName(target, action) {
    if (action >= 0) return `to line ${target.shown.line}`;
    return target.id === 0 ? 'return' : `past line ${target.shown.endLine}`;
  }

  #outgoing = null;
  #edgesFrom(node) {
    if (!this.#outgoing) {
      this.#outgoing = [];
      for (let k = 0; k < this.edges.length; k += 4) {
        (this.#outgoing[this.edges[k]] ??= []).push(this.edges.slice(k + 1, k + 4));
      }
    }
    return this.#outgoing[node] ?? [];
  }
}

// What the reader has chosen.
const state = {analysis: 0, chosen: null, lit: null, tab: 'Statement', folded: new Set()};
const factsOf = procedure => procedure.facts[state.analysis];
const byId = id => document.getElementById(id);

// All text goes into the page through this, as text.
function element(tag, attributes = {}, ...children) {
  const svg = /^(svg|g|path|rect|text|title|marker)$/.test(tag);
  const made = svg ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) made[name] = value; else if (value !== null) made.setAttribute(name, value);
  }
  for (const child of children.flat(3)) if (child !== null) made.append(child);
  return made;
}
