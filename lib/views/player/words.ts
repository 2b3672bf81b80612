// An entity's state and its story, in words.
import type { EntityState, Incident, Recording } from '../watch/recording';

const INCIDENTS: Record<Exclude<Incident[0], 'acquire' | 'release'>, string> = {
  timeout: 'gives up waiting for',
  balk: 'finds the line too long at',
  preempt: 'is preempted from',
  interrupt: 'is interrupted',
  kill: 'is killed',
  pass: 'hands over',
  put: 'puts into',
  get: 'takes from',
};

function holdings({ places }: Recording, { holds = [] }: EntityState): string[] {
  const named = holds.map(([asked, resource, , count]) => {
    const { name, changes } = places[resource];
    const isSingle = changes.every(([, , , capacity]) => capacity === 0 || capacity === 1);
    const units = isSingle ? '' : count === 1 ? 'a unit of ' : `${count} units of `;
    return `${units}${name}${asked === resource ? '' : ` (${places[asked].name})`}`;
  });
  return [...new Set(named)];
}

function awaited({ places }: Recording, { waits = [], on, isEither }: EntityState): string {
  const lines = waits.map(([place, isToPut]) => `${isToPut ? 'room in ' : ''}${places[place].name}`);
  const isQueue = waits.length > 0 && waits.every(([place]) => places[place].kind === 'queue');
  return lines.length > 0 || on
    ? `waits ${isQueue ? 'in' : 'for'} ${lines.join(isEither ? ' or ' : ' and ') || on}`
    : '';
}

export function stateInWords(recording: Recording, state: EntityState): string {
  const has = holdings(recording, state).join(' and ');
  const doing = {
    new: 'about to start',
    due: 'due to resume',
    hold: 'lets time pass',
    passive: 'passive',
    wait: 'waits',
    ended: 'has ended',
  };
  const waits = awaited(recording, state);
  if (!has) return waits || doing[state.doing];
  return waits || state.doing === 'passive' ? `${waits || 'passive'}, while it has ${has}` : `has ${has}`;
}

/** What changed from one state to the next; empty if nothing that a reader would care about. */
export function changeInWords(recording: Recording, before: EntityState, state: EntityState): string {
  const [had, has] = [holdings(recording, before), holdings(recording, state)];
  const isTakenAway = state.incidents?.some(([what]) => what === 'preempt' || what === 'pass');
  const left = isTakenAway ? [] : had.filter((name) => !has.includes(name));
  const got = has.filter((name) => !had.includes(name));
  const waits = awaited(recording, state);
  const isNewWait =
    waits !== '' && (waits !== awaited(recording, before) || state.incidents !== undefined || left.length > 0);
  const isIdle =
    waits === '' && has.length === 0 && state.doing !== before.doing && ['hold', 'passive'].includes(state.doing);
  const wordsFor = (what: Incident[0], where = ''): string[] => {
    if (what !== 'acquire' && what !== 'release') return [`${INCIDENTS[what]} ${where}`.trim()];
    const [verb, names] = what === 'acquire' ? ['gets', got] : ['gives back', left];
    return names.length > 0 ? [`${verb} ${names.join(' and ')}`] : [];
  };
  return [
    ...(state.incidents?.flatMap((each) => wordsFor(...each)) ?? [...wordsFor('release'), ...wordsFor('acquire')]),
    ...(isNewWait ? [has.length > 0 ? `${waits}, keeping ${has.join(' and ')}` : waits] : []),
    ...(isIdle ? [state.doing === 'hold' ? 'lets time pass' : 'becomes passive'] : []),
    ...(state.doing === 'ended' ? ['ends'] : []),
  ].join(', then ');
}
