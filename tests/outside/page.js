// Uses the page as a reader does, and leaves the result on the root element.
(() => {
  const all = selector => [...document.querySelectorAll(selector)];
  const one = selector => document.querySelector(selector);
  const same = (got, want, what) => {
    const [a, b] = [got, want].map(value => JSON.stringify(value));
    if (a !== b) throw new Error(`${what}: got ${a}, want ${b}`);
  };
  const press = key => document.activeElement.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
  const enter = (selector, value) => {
    one(selector).value = value;
    one(selector).dispatchEvent(new Event('change'));
  };
  const texts = selector => all(selector).map(node => node.textContent);
  const shown = name => {
    const section = one(`[data-name="${name}"]`);
    return !section || section.querySelector('p') ? null : texts(`[data-name="${name}"] .fact`);
  };
  const asList = value => !value ? null : Array.isArray(value) ? value :
      Object.entries(value).map(([name, known]) => `${name}=${JSON.stringify(known).replaceAll('"', '')}`).sort();
  const lineOf = node => Number(node.closest('.row').dataset.line);

  // Goes through every statement by keyboard. Where control comes in and goes out by the ends alone, the
  // summary must turn the one value into the other.
  function agreesWithAnalyze(exactSummaries) {
    let summaries = 0;
    for (const report of wanted) {
      enter('#analysis', report.analysis);
      one('#source').focus();
      press('Home');
      for (const s of report.procedures.flatMap(procedure => procedure.statements)) {
        const what = `${report.analysis} at ${s.line}:${s.column}`;
        same(one('h2').firstChild.textContent, `${s.kind} at ${s.line}:${s.column}`, what);
        same(['Before', 'At the test', 'After'].map(shown), [s.in, s.test, s.out].map(asList), what);
        same(one('[data-name=Cover] .formula') !== null || s.out === null, true, 'cover of ' + what);
        const rows = all('[data-name=Summary] tr');
        if (rows[0]?.firstChild.textContent === 'gen' && s.in && !one('[data-name="Induced graph"]')) {
          const [gen, kill] = rows.map(row => [...row.querySelectorAll('.fact')].map(fact => fact.textContent));
          const [from, to] = /live|busy/.test(report.analysis) ? [s.out, s.in] : [s.in, s.out];
          same([...new Set([...gen, ...from.filter(fact => !kill.includes(fact))])].sort(), to, 'summary of ' + what);
          ++summaries;
        }
        press('ArrowDown');
      }
    }
    same(summaries >= exactSummaries, true, `${summaries} summaries`);
  }

  const tests = {
    calls() {
      enter('#analysis', 'affine');
      one('[data-line="4"] .statement').click();
      same(shown('Before'), ['y = 7'], 'equations');
      same(texts('[data-name=Calls] p'), ['plus returns a + b', 'sign returns a value in [-1, 1]'].map(
          result => result + '; is pure, cannot fail and surely ends'), 'summaries of calls');
      all('[data-name=Calls] .link')[1].click();
      same(lineOf(one('#chosen')), 2, 'the callee');
    },
    everyConstruct() {
      // Nine statements have one way in and out, and one more that only the backward analyses reach.
      agreesWithAnalyze(9 * 6 + 2);

      enter('#analysis', 'live');
      one('[data-line="8"] .statement').click();
      same(texts('.fact.made'), ['copy'], 'what it changed');
      one('.fact.made').click();
      const holding = wanted[2].procedures[1].statements.filter(s => s.in.includes('copy')).map(s => s.line);
      same(all('.statement.lit').map(lineOf), holding, 'lit statements');
      press('Escape');
      same(all('.lit').length, 0, 'lit after Escape');

      enter('#find', '10');
      press('ArrowLeft');
      same([11, 17, 18].map(line => one(`[data-line="${line}"]`) !== null), [false, false, true], 'folded');
      press('ArrowDown');
      same(lineOf(one('#chosen')), 18, 'the statement after a fold');
      one('[data-line="10"] .toggle').click();
      same(one('[data-line="11"]') !== null, true, 'unfolded');

      same(all('.row .jumps').map(lineOf), [1, 6, 10, 11], 'jump-bearing statements');
      one('[data-line="10"] .jumps').click();
      same(texts('svg g text').some(text => text.includes('inside')), true, 'the entry in the induced graph');
      same(one('[data-name=Summary]').textContent.includes('gen'), true, 'its summary');

      one('#tabs [name=Warnings]').click();
      all('#panel .link').at(-1).click();
      same(lineOf(one('#chosen')), 23, 'the last warning');
      one('#tabs [name=Solvers]').click();
      same(texts('.solvers td:first-child').slice(0, 3), ['rosen', 'graham-wegman', 'worklist'], 'solvers');

      const paper = () => getComputedStyle(document.body).backgroundColor;
      const before = paper();
      one('#theme').click();
      same(paper() !== before, true, 'the other theme');
      same(performance.getEntriesByType('resource').length, 0, 'requests');
    },
    hostile() {
      agreesWithAnalyze(2);
      same([document.hacked, all('img').length], [undefined, 0], 'markup from the source');
      same(one('h1').textContent, wanted[0].file, 'the name');
      same(document.title.startsWith(wanted[0].file), true, 'the title');
      same(one('.comment').textContent.includes('<\/script><script>'), true, 'the comment');
    },
    c() {
      agreesWithAnalyze(6);
      same(all('.mark.warning').map(lineOf), [8], 'warnings');
    },
    long() {
      enter('#find', 'p2500');
      press('ArrowDown');
      same([lineOf(one('#chosen')), shown('Before')], [9998, ['a']], 'far down');
      const {top, bottom} = one('#chosen').getBoundingClientRect();
      same(top > 0 && bottom < innerHeight, true, 'in view');
      same(all('.row').length < 100, true, 'few rows');
    },
  };

  try {
    tests[testName]();
    document.documentElement.dataset.result = 'passed';
  } catch (error) {
    document.documentElement.dataset.result = String(error.stack).replace(/[<>\n]/g, ' ');
  }
})();
