/**
 * The visits of a run, its recording, and the player that animates one. Runs in Node and browsers; the player needs a page.
 *
 * @module passivate/watch
 */
export { type Player, mountPlayer } from './views/player/player';
export { type RecordOptions, record } from './views/watch/record';
export type { Recording } from './views/watch/recording';
export { type Visit, observeVisits } from './views/watch/visits';
