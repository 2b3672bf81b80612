/**
 * Runners on threads and on Redis, tables in, and reports out. Runs in Node.
 *
 * @module passivate/node
 */
export type { CellOf, CellTypes, ColumnType, Columns } from './data/tables/columns';
export { type ReadTableOptions, readTable } from './data/tables/read-table';
export { type ReadWorkbookOptions, readWorkbook } from './data/tables/read-workbook';
export { TableError } from './data/tables/table-error';
export type { TableOptions } from './data/tables/table-options';
export { writeAnimation } from './views/report/animation';
export { type HtmlOptions, writeHtml } from './views/report/html';
export type { StudyResult } from './views/report/study-result';
export { writeCsv, writeJson } from './views/report/tables';
export { type TimelineFile, writeTimeline } from './views/report/timeline';
export { type VisitsOptions, writeVisits } from './views/report/visits';
export { RunnerError } from './tools/runners/errors';
export { loadModel } from './tools/loading/load-model';
export { type RedisOptions, redisRunner } from './tools/runners/redis';
export { type ReadFitOptions, readArrivals, readDistribution } from './tools/loading/read-fit';
export { redisWorker } from './tools/runners/redis-worker';
export { resumable } from './tools/runners/resumable';
export { threadRunner } from './tools/runners/threads';
