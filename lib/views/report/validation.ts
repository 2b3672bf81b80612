// The part of a page that sets the periods of a record beside the runs of the model.
import { plural } from '../../core/base/text';
import type { Agreement } from '../../studies/validation/agreement';
import { validationHeadings, validationRows } from '../../studies/validation/summary';
import type { ValidationResult } from '../../studies/validation/validate';
import type { Term, Wording } from '../../studies/word/wording';
import { spanAround } from './comparison';
import { capital } from './focus';
import { type Markup, markup } from './markup';
import { type Mark, badge, leftOut, table } from './page';
import { type Layer, svgPlot } from './svg-plot';

const MOST_ROWS = 300;
const MOST_PLOTS = 12;
const MOST_DOTS = 1000;

const MARKS: Record<Agreement['verdict'], Mark> = {
  agrees: { style: 'met', sign: '✓', words: 'agrees' },
  differs: { style: 'missed', sign: '✗', words: 'differs' },
  unclear: { style: 'unclear', sign: '?', words: 'cannot tell' },
};

function plot({ observed, simulated, verdict }: Agreement, term: Term, run: string): Markup {
  const layers = [observed, simulated].flatMap(({ values, mean }, side): Layer[] => {
    const shown = values.filter((_, i) => i % Math.ceil(values.length / MOST_DOTS) === 0);
    return [
      {
        kind: 'dots',
        pen: side === 0 ? 'second' : 'first',
        points: shown.map((value, i) => [side + 0.1 + (0.8 * (i + 0.5)) / shown.length, term.factor * value]),
      },
      { kind: 'line', pen: 'rule', points: [0.05, 0.95].map((x) => [side + x, term.factor * mean]) },
    ];
  });
  return svgPlot({
    title: `${capital(term.heading)}: ${MARKS[verdict].words}`,
    caption: `Each dot is a real period or a ${run}, in their order, and each line is their mean.`,
    x: [0, 2],
    y: spanAround(layers.flatMap(({ points }) => points.map(([, y]) => y))),
    xTicks: [
      [0.5, plural(observed.n, 'real period')],
      [1.5, plural(simulated.n, run)],
    ],
    ySuffix: term.unit === '%' ? '%' : undefined,
    layers,
  });
}

export function againstRecord(result: ValidationResult, words: Wording): Markup {
  const all = Object.values(result.metrics);
  const rows = validationRows(result, words)
    .slice(0, MOST_ROWS)
    .map(([name, ...cells], i) => [markup`${capital(name)} ${badge(MARKS[all[i].verdict])}`, ...cells]);
  const differing = [...all].sort((a, b) => Number(b.verdict === 'differs') - Number(a.verdict === 'differs'));
  const run = result.experiment.antithetic ? 'pair' : 'run';
  return markup`<h2>The model beside the record</h2>
<p class="soft">The difference is the model less the record. They agree if the whole of its interval is too small to matter, and differ if none of it is.</p>
<div class="card">${table('The model beside the record', validationHeadings(result).slice(0, -1).map(capital), rows)}</div>
${leftOut(MOST_ROWS, all.length, 'metrics')}
<div class="charts">${differing.slice(0, MOST_PLOTS).map((each) => plot(each, words.term(each.metric), run))}</div>
${leftOut(MOST_PLOTS, all.length, 'plots')}`;
}
