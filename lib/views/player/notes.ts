// What a viewer has to be told about a recording, and the key to the floor.
import type { Recording } from '../watch/recording';
import { timeWithUnit } from './clock';
import { html } from './dom';
import type { Colouring } from './looks';
import { hasUnits } from './replay';

export function notesOn(recording: Recording, isFloorCut: boolean): HTMLElement {
  const { run, from, to, until, isWhole, isCut, omits, warmUpEnd, warnings } = recording;
  const at = (time: number): string => timeWithUnit(recording, time);
  const window = `It shows the window from ${at(from)} to ${at(to)}${until === undefined ? '' : `, of a run that ends at ${at(until)}`}${isCut ? ', which is as much as fits' : ''}.`;
  const sentences = [
    `This is only one run (${run}). Another would differ, so decide from many runs, not from this.`,
    !isWhole &&
      `${window} To move the window, record it again with another from and to (--animation-from, --animation-to).`,
    warmUpEnd !== undefined && `The warm-up lasts until ${at(warmUpEnd)}, and the counts here include it.`,
    omits.entities && 'There are too many entities to follow each one, but the counts include them all.',
    (omits.places || isFloorCut) && 'There are too many resources and stores to show them all.',
  ];
  const warned = warnings.map((text) => html('b', { class: 'pv-warning' }, `By the end: ${text}`));
  return html('p', { class: 'pv-soft' }, sentences.filter(Boolean).join(' '), ...warned);
}

export function keyOf({ places, states }: Recording, { key }: Colouring): HTMLElement[] {
  const item = (mark: HTMLElement, words: string): HTMLElement => html('span', {}, mark, words);
  const token = (classes: string): HTMLElement => html('span', { class: `pv-token ${classes}` }, html('i'));
  const servers = places.filter(hasUnits).map(({ changes }) => changes);
  const units = [
    ...(servers.length > 0 ? ['busy', 'idle'] : []),
    ...(servers.some((changes) => changes.some(([, , , capacity]) => capacity !== changes[0][3])) ? ['closed'] : []),
    ...(servers.some((changes) => changes.some(([, , , , down]) => down !== 0)) ? ['broken'] : []),
  ];
  return [
    ...key.map((words, look) => item(token(`pv-look${look}`), words)),
    ...units.map((state) => item(html('i', { class: `pv-cell pv-${state}` }), `${state} unit`)),
    ...(states.some(({ waits, holds }) => waits && holds)
      ? [item(token('pv-look0 pv-blocked'), 'has a unit while it waits for more')]
      : []),
    ...(states.some(({ waits }) => waits) ? [html('span', {}, 'A line moves to the right.')] : []),
  ];
}
