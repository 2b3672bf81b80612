import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from '../../data/tables/files';
import type { Model } from '../../modelling/simulation/model';
import { isFirstRun } from '../../studies/experiments/second-pass';
import type { ExperimentResult } from '../../studies/judge/result';
import { checkRecording } from '../player/replay';
import { type RecordOptions, startRecording, windowOf } from '../watch/record';
import type { Recording } from '../watch/recording';
import { Markup, markup } from './markup';
import type { Output } from './output';

const STYLE = `:root{color-scheme:light dark}body{margin:0;background:#f5f6f8;color:#1c2430;font:15px/1.5 system-ui,sans-serif}
main{max-width:1180px;margin:auto;padding:20px 12px 48px}h1{margin:0 0 4px;font-size:26px;line-height:1.2;overflow-wrap:anywhere}
@media (prefers-color-scheme:dark){body{background:#12161c;color:#e4e8ee}}`;

function toAnimation(recording: Recording): string {
  checkRecording('writeAnimation', recording);
  const player = readFileSync(join(__dirname, '../../../dist/browser/player.js'), 'utf8');
  // Escaping < keeps a name from closing the script element.
  const data = JSON.stringify(recording).replaceAll('<', '\\u003c');
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<link rel="icon" href="data:,"><title>${recording.title}: one run</title><style>${new Markup(STYLE)}</style></head>
<body><main><h1>${recording.title}</h1><div id="player"></div><noscript>This page needs JavaScript.</noscript></main>
<script id="recording" type="application/json">${new Markup(data)}</script>
<script>${new Markup(player)}
window.player = passivatePlayer.mountPlayer(document.getElementById('player'), JSON.parse(document.getElementById('recording').textContent));</script></body></html>
`.text;
}

/** Writes a recording as one page that plays it, works offline and stays under 2 MB. Names from the model stay text. */
export function writeAnimation(path: string, recording: Recording): void {
  writeWhole(path, toAnimation(recording));
}

/** The first run of a study. */
export function animationOutput(
  model: Model<object>,
  { until }: ExperimentResult,
  options: Pick<RecordOptions<object>, 'from' | 'to'>,
  write: (page: string) => void,
): Output {
  const window = windowOf(model, until, options);
  let recording!: () => Recording;
  return {
    watcher: {
      wants: isFirstRun,
      watch(sim, { job }) {
        const finish = startRecording(sim, model, job, window);
        return (end) => void (recording = () => finish(end));
      },
    },
    finish: () => write(toAnimation(recording())),
  };
}
