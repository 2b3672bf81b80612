/**
 * Runners on threads and on Redis, tables in, and reports out. Runs in Node.
 *
 * @module passivate/node
 */
export type { CellOf, CellTypes, ColumnType, Columns } from './data/columns';
export { type ReadTableOptions, readTable } from './data/read-table';
export { type ReadWorkbookOptions, readWorkbook } from './data/read-workbook';
export { TableError } from './data/table-error';
export type { TableOptions } from './data/table-options';
export { writeAnimation } from './report/animation';
export { type HtmlOptions, writeHtml } from './report/html';
export { writeCsv, writeJson } from './report/tables';
export { type TimelineFile, writeTimeline } from './report/timeline';
export { type VisitsOptions, writeVisits } from './report/visits';
export { RunnerError } from './runners/errors';
export { loadModel } from './loading/load-model';
export { type RedisOptions, redisRunner } from './runners/redis';
export { redisWorker } from './runners/redis-worker';
export { resumable } from './runners/resumable';
export { threadRunner } from './runners/threads';
