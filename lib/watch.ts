/**
 * The visits of a run, its recording, and the player that animates one. Runs in Node and browsers; the player needs a page.
 *
 * @module passivate/watch
 */
export { type Player, mountPlayer } from './player/player';
export { type RecordOptions, record } from './watch/record';
export type { Recording } from './watch/recording';
export { type Visit, observeVisits } from './watch/visits';
