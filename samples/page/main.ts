import { hold, scheduleAt, spawn } from 'passivate';
import { experiment } from 'passivate/experiment';
import { type Player, mountPlayer, record } from 'passivate/watch';
import bank from './model';

const RUNS = 20;
const element = (id: string): HTMLElement => document.getElementById(id)!;
const form = element('settings') as HTMLFormElement;

let player: Player | undefined;
let walkIns: number[] = [];
let latest = 0;

function settings(): { seed: number; parameters: typeof bank.parameters } {
  const read = (name: string): number => (form.elements.namedItem(name) as HTMLInputElement).valueAsNumber;
  const [tellers, meanGap, meanService, patience] = ['tellers', 'meanGap', 'meanService', 'patience'].map(read);
  return { seed: read('seed'), parameters: { tellers, meanGap, meanService, patience, walkIns } };
}

/** The same seed gives the same customers, so a change is shown by running the whole morning again. */
async function show(time: number, model = bank): Promise<void> {
  if (!form.reportValidity()) return;
  const [options, request] = [settings(), ++latest];
  try {
    const recording = await record(model, options);
    const { scenarios } = await experiment(model, { ...options, replications: RUNS });
    if (request !== latest) return;
    player?.remove();
    player = mountPlayer(element('player'), recording);
    player.seek(time);
    const { values, mean, low, high } = scenarios[0].metrics['tellers.wait.mean'];
    const [own, all, from, to] = [values[0], mean, low, high].map((x) => x.toFixed(2));
    element('figures').textContent =
      `In this run, those who are served wait ${own} minutes on average. Over ${RUNS} runs it is ${all}, with a 95% interval of ${from} to ${to}.`;
    element('error').textContent = '';
  } catch (error) {
    element('error').textContent = (error as Error).message;
  }
}

async function careless(): Promise<void> {
  void hold(1);
  await hold(1);
}

const shownTime = (): number => player?.time ?? 0;
form.onchange = () => show(shownTime());
form.onsubmit = (event) => event.preventDefault();
element('reset').onclick = () => {
  form.reset();
  walkIns = [];
  return show(0);
};
element('inject').onclick = () => {
  walkIns = [...walkIns, shownTime()].sort((a, b) => a - b);
  return show(shownTime());
};
element('mistake').onclick = () => {
  const time = shownTime();
  return show(time, {
    ...bank,
    main(parameters) {
      scheduleAt(time, () => spawn(careless));
      return bank.main(parameters);
    },
  });
};

void show(0);
void fetch('model.ts').then(async (response) => (element('code').textContent = await response.text()));
